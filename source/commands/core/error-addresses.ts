import { HexinkError, UnreadableError } from '../../engine/base/errors.js';
import { formatOffset } from '../../engine/base/text/format.js';
import type { AddressMap } from '../../engine/document/byte-source.js';

/** The engine counts flat offsets. This restates an error for a person, who sees and types addresses. */
export function withAddresses(error: unknown, addresses: AddressMap): unknown {
  if (!(error instanceof UnreadableError)) return error;
  const address = formatOffset(addresses.toAddress(error.range.start));
  return new HexinkError(`cannot read the bytes at ${address}: ${error.reason}`);
}
