/** The ways in which content can be stored, as users name them. */
export const PACKINGS = [
  'none',
  'deflate',
  'zlib',
  'gzip',
  'xz',
  'lzma',
  'zstd',
  'bzip2',
  'lz4',
  'base64',
] as const;

export type Packing = (typeof PACKINGS)[number];

export const isPacking = (name: string): name is Packing => PACKINGS.some((packing) => packing === name);
