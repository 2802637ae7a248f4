// Network addresses as people write them. They are stored in that order whatever the byte order around them.
import { HexinkError } from '../errors.js';
import { hexByte, quoted } from '../text/format.js';
import { inCase, type Codec } from './codec.js';

interface AddressFormat extends Pick<Codec, 'name' | 'label' | 'summary' | 'example' | 'size'> {
  readonly write: (bytes: Uint8Array) => string;
  /** Undefined if the text is no such address. */
  readonly read: (text: string) => number[] | undefined;
}

const PAIRS = Array.from({ length: 256 }, (_, byte) => hexByte(byte));

function addressCodec({ write, read, ...facts }: AddressFormat): Codec {
  const { size, label, example } = facts;
  return {
    ...facts,
    kind: 'address',
    decode(bytes, style) {
      if (bytes.length < size) return undefined;
      const value = write(bytes);
      return { size, value, text: inCase(value, style) };
    },
    encode({ text }) {
      const bytes = read(text.trim());
      if (bytes?.length === size) return Uint8Array.from(bytes);
      throw new HexinkError(`${quoted(text)} is no ${label}; write it like ${example}`);
    },
  };
}

function writeMac(bytes: Uint8Array): string {
  let text = PAIRS[bytes[0]!]!;
  for (let index = 1; index < 6; index++) text += `:${PAIRS[bytes[index]!]}`;
  return text;
}

function readMac(text: string): number[] | undefined {
  if (!/^[\da-f]{2}([:-][\da-f]{2}){5}$/i.test(text)) return undefined;
  return text.split(/[:-]/).map((pair) => parseInt(pair, 16));
}

const writeIpv4 = (bytes: Uint8Array): string => `${bytes[0]}.${bytes[1]}.${bytes[2]}.${bytes[3]}`;

/** A leading zero is refused, since some programs take it for octal. */
function readIpv4(text: string): number[] | undefined {
  const parts = text.split('.');
  const isByte = (part: string): boolean => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256;
  return parts.length === 4 && parts.every(isByte) ? parts.map(Number) : undefined;
}

/** As RFC 5952 has it: `::` stands for the first of the longest runs of two or more zero groups. */
function writeIpv6(bytes: Uint8Array): string {
  const groups: string[] = [];
  let [gapEnd, gapLength] = [0, 0];
  for (let index = 0, run = 0; index < 8; index++) {
    const group = (bytes[2 * index]! << 8) | bytes[2 * index + 1]!;
    groups.push(group.toString(16));
    run = group === 0 ? run + 1 : 0;
    if (run > gapLength) [gapEnd, gapLength] = [index + 1, run];
  }
  if (gapEnd === 5 && gapLength === 5 && groups[5] === 'ffff')
    return `::ffff:${writeIpv4(bytes.subarray(12))}`;
  if (gapLength < 2) return groups.join(':');
  return `${groups.slice(0, gapEnd - gapLength).join(':')}::${groups.slice(gapEnd).join(':')}`;
}

function readGroups(text: string, mayEndInIpv4: boolean): number[] | undefined {
  const groups = text === '' ? [] : text.split(':');
  const tail = mayEndInIpv4 && text.includes('.') ? readIpv4(groups.pop()!) : [];
  if (!tail || !groups.every((group) => /^[\da-f]{1,4}$/i.test(group))) return undefined;
  return [...groups.map((group) => parseInt(group, 16)).flatMap((word) => [word >> 8, word & 0xff]), ...tail];
}

function readIpv6(text: string): number[] | undefined {
  const halves = text.split('::');
  if (halves.length !== 2) return readGroups(text, true);
  const [head, tail] = [readGroups(halves[0]!, false), readGroups(halves[1]!, true)];
  if (!head || !tail || head.length + tail.length >= 16) return undefined;
  return [...head, ...new Array<number>(16 - head.length - tail.length).fill(0), ...tail];
}

export const ADDRESS_CODECS: readonly Codec[] = [
  addressCodec({
    name: 'mac',
    label: 'MAC address',
    summary: 'Six bytes in hex, with colons',
    example: '02:00:5e:10:00:01',
    size: 6,
    write: writeMac,
    read: readMac,
  }),
  addressCodec({
    name: 'ipv4',
    label: 'IPv4 address',
    summary: 'Four bytes in decimal, with dots',
    example: '192.0.2.1',
    size: 4,
    write: writeIpv4,
    read: readIpv4,
  }),
  addressCodec({
    name: 'ipv6',
    label: 'IPv6 address',
    summary: 'Eight groups in hex, with colons',
    example: '2001:db8::1',
    size: 16,
    write: writeIpv6,
    read: readIpv6,
  }),
];
