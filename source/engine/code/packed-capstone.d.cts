/** What scripts/embed-capstone.ts writes. */
export function loadPackedCapstone(): {
  readonly names: readonly (readonly [name: string, short: string])[];
  /** The WebAssembly, in Brotli and then base64. */
  readonly packed: string;
};
