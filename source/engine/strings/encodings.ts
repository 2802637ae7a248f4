export const STRING_ENCODINGS = ['ascii', 'utf8', 'utf16le', 'utf16be'] as const;
export type StringEncoding = (typeof STRING_ENCODINGS)[number];

export const DEFAULT_MIN_LENGTH = 16;
export const LARGEST_MIN_LENGTH = 64;
