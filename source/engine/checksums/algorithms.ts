import { HexinkError } from '../base/errors.js';
import { didYouMean } from '../base/text/did-you-mean.js';
import { quoted } from '../base/text/format.js';

export const ALGORITHMS = [
  'crc32',
  'crc32c',
  'crc16-arc',
  'crc16-ccitt-false',
  'crc16-kermit',
  'crc16-modbus',
  'crc16-usb',
  'crc16-x25',
  'crc16-xmodem',
  'adler32',
  'sum',
  'sum8',
  'sum16',
  'sum32',
  'bsd-sum8',
  'bsd-sum16',
  'bsd-sum32',
  'xor8',
  'md5',
  'sha1',
  'sha256',
  'sha512',
  'crc8',
  'crc16-umts',
  'crc32-bzip2',
  'crc32-ogg',
  'crc64-xz',
  'xxh32',
  'xxh64',
] as const;

export type Algorithm = (typeof ALGORITHMS)[number];

const ALIASES: ReadonlyMap<string, Algorithm> = new Map([
  ['crc16', 'crc16-arc'],
  ['crc16ibm', 'crc16-arc'],
  ['crc16ccitt', 'crc16-ccitt-false'],
  ['crc8smbus', 'crc8'],
  ['crc16buypass', 'crc16-umts'],
  ['crc64', 'crc64-xz'],
  ['xxhash32', 'xxh32'],
  ['xxhash64', 'xxh64'],
  ['bytesum', 'sum'],
  ['sum64', 'sum'],
]);

const plain = (name: string): string => name.toLowerCase().replace(/[-_/ ]/g, '');

/** Case and punctuation do not count: `SHA-256` and `CRC-16/MODBUS` are known too. */
export function algorithmNamed(name: string): Algorithm {
  const wanted = plain(name);
  const algorithm = ALGORITHMS.find((candidate) => plain(candidate) === wanted) ?? ALIASES.get(wanted);
  if (algorithm) return algorithm;
  throw new HexinkError(`unknown algorithm ${quoted(name)}${didYouMean(name, ALGORITHMS)}`);
}
