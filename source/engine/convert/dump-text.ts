// Reads what `xxd` and `hexdump -C` print. The text column is ignored, so only the hex need be edited.
import type { Job } from '../job.js';
import { formatOffset, quoted } from '../text/format.js';
import { ImageBuilder } from './image-builder.js';
import type { Image } from './image.js';
import { digitValue } from './records.js';
import { BadLine, type TextInput } from './text-input.js';

/** A line of `xxd -p` has no address. The last line of `hexdump` has no bytes. */
interface DumpLine {
  readonly address?: bigint;
  readonly bytes: Uint8Array;
}

/** `shape` is that of any number of good words, so that only a bad line need be taken apart. */
function decode(words: string, shape: RegExp, expected: string): Buffer {
  if (!shape.test(words)) {
    throw new BadLine(`${quoted(words.split(/\s+/).find((word) => !shape.test(word))!)} is not ${expected}`);
  }
  const bytes = Buffer.allocUnsafe(words.length >> 1);
  let length = 0;
  for (let index = 0; index < words.length; index++) {
    const high = digitValue(words, index);
    if (high >= 0) bytes[length++] = (high << 4) | digitValue(words, ++index);
  }
  return bytes.subarray(0, length);
}

const asText = (bytes: Buffer): string =>
  bytes
    .toString('latin1')
    .replace(/[^ -~]/g, '.')
    .trim();

/** `xxd -e` turns each group round, and only the text column gives that away. */
function refuseLittleEndian(words: string, bytes: Buffer, text: string): void {
  if (!/^\w{8}/.test(words) || asText(bytes) === text) return;
  const groups = words.split(' ');
  if (asText(Buffer.concat(groups.map((group) => Buffer.from(group, 'hex').reverse()))) === text) {
    throw new BadLine('this is the little-endian dump of xxd -e; make one without -e');
  }
}

function xxdLine(line: string): DumpLine {
  if (/^[\da-f]+$/i.test(line) && line.length % 2 === 0) return { bytes: Buffer.from(line, 'hex') };
  const [, address, words = '', text = ''] =
    /^([\da-f]{1,16}):\s*(.*?)(?:(?: {2}|\t)(.*))?$/is.exec(line) ?? [];
  if (!address) throw new BadLine(`a line of xxd starts with an offset and a colon, not ${quoted(line)}`);
  const bytes = decode(words, /^\s*(?:[\da-f]{2}\s*)*$/i, 'whole bytes in hex');
  refuseLittleEndian(words, bytes, text.trim());
  return { address: BigInt(`0x${address}`), bytes };
}

function hexdumpLine(line: string): DumpLine {
  const [, address, words = ''] = /^([\da-f]{1,16})(?:\s([^|]*)|$)/i.exec(line) ?? [];
  if (!address) throw new BadLine(`a line of hexdump -C starts with an offset, not ${quoted(line)}`);
  return {
    address: BigInt(`0x${address}`),
    bytes: decode(words, /^\s*(?:[\da-f]{2}(?:\s+|$))*$/i, 'a byte as hexdump -C prints it'),
  };
}

export async function readDumpText(input: TextInput, dialect: 'xxd' | 'hexdump', job: Job): Promise<Image> {
  const builder = new ImageBuilder(input);
  const parse = dialect === 'xxd' ? xxdLine : hexdumpLine;
  let next = 0n;
  let previous: Uint8Array | undefined;
  let starLine: number | undefined;
  await input.readLines((line) => {
    if (line === '*') {
      if (!previous?.length) throw new BadLine('there is no row for "*" to repeat');
      starLine = input.line;
      return;
    }
    const { address = next, bytes } = parse(line);
    if (starLine && address > next)
      builder.addRepeated({ start: next, end: address }, Uint8Array.from(previous!));
    else if (previous && bytes.length === 0 && address !== next) {
      throw new BadLine(
        `the dump ends at ${formatOffset(address)}, but its rows end at ${formatOffset(next)}`,
      );
    }
    builder.add(address, bytes);
    [next, previous, starLine] = [address + BigInt(bytes.length), bytes, undefined];
  });
  if (starLine) throw input.error('no offset follows "*", so the dump has been cut short', starLine);
  return builder.build(job);
}
