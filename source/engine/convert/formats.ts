import { extname } from 'node:path';

export const CONVERT_FORMATS = ['bin', 'ihex', 'srec', 'xxd', 'hexdump', 'base64'] as const;

export type ConvertFormat = (typeof CONVERT_FORMATS)[number];
export type RecordFormat = 'ihex' | 'srec';

const EXTENSIONS: Record<ConvertFormat, string> = {
  bin: 'bin img raw rom',
  ihex: 'hex ihex ihx ihe h86 a43 eep mcs',
  srec: 'srec s19 s28 s37 s1 s2 s3 mot mhx',
  xxd: 'xxd',
  hexdump: 'hexdump hd',
  base64: 'b64 base64',
};

export function formatOfName(path: string): ConvertFormat | undefined {
  const extension = extname(path).slice(1).toLowerCase();
  return CONVERT_FORMATS.find((format) => EXTENSIONS[format].split(' ').includes(extension));
}

export function isRecordFormat(format: string | undefined): format is RecordFormat {
  return format === 'ihex' || format === 'srec';
}
