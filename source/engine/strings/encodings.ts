export const STRING_ENCODINGS = ['ascii', 'utf8', 'utf16le', 'utf16be'] as const;
export type StringEncoding = (typeof STRING_ENCODINGS)[number];

export const DEFAULT_LEAST = 16;
export const MAX_LEAST = 64;
