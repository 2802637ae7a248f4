/** Anything that has bytes. They must not change while a document reads them, though more may follow. */
export interface ByteSource {
  readonly size: bigint;
  /**
   * Fills all of `target` from `offset`, at once or by the time the promise resolves. It is never asked for
   * bytes past `size`. It throws an `UnreadableError` for the first stretch that it cannot supply.
   */
  read(offset: bigint, target: Uint8Array): void | Promise<void>;
  /** True if a read takes a round trip, so that nothing but the screen should read more than the user asked for. */
  readonly slow?: boolean;
}

/** Converts between offsets and the addresses that people see and type. Addresses rise with offsets. */
export interface AddressMap {
  toAddress(offset: bigint): bigint;
  /** Undefined for an address that holds no byte. */
  toOffset(address: bigint): bigint | undefined;
}

export function addressesFrom(base: bigint): AddressMap {
  return {
    toAddress: (offset) => offset + base,
    toOffset: (address) => (address >= base ? address - base : undefined),
  };
}
