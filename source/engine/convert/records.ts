// What Intel HEX and S-records have in common: lines of hex digits that end in a checksum.
import { HexinkError } from '../base/errors.js';
import { ByteBuffer } from '../base/io/byte-buffer.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { hexByte, formatOffset, quoted } from '../base/text/format.js';
import type { RecordFormat } from './formats.js';
import type { Run } from './image-builder.js';
import { dataChunks, type Image } from './image.js';
import { BadLine } from './text-input.js';

export const ADDRESS_LIMIT = 1n << 32n;
export const COMMENT = /^(?:[;#]|\/\/)/;
export const SECOND_START = 'this start address differs from an earlier one, and replaces it';
export const FORMAT_NAMES: Record<RecordFormat, string> = { ihex: 'Intel HEX', srec: 'S-record' };

/** How a file is written, apart from its data. A reader fills it in, so that a save changes little else. */
export interface RecordStyle {
  /** Data bytes a record, outside `runs`. */
  recordLength: number;
  runs?: readonly Run[];
  lineEnd?: string;
  lowerCase?: boolean;
  comments?: string[];
  /** Intel HEX: addresses come by segment (type 02), not linearly (type 04). */
  segmented?: boolean;
  /** Intel HEX: an address record opens the data even where it only says zero. */
  opensWithAddress?: boolean;
  /** Intel HEX: the start address as CS:IP, and whether it stood before the data. */
  startSegment?: Uint8Array;
  startsFirst?: boolean;
  /** S-records: the least number of address bytes, the S0 data (null for no S0), and no S5. */
  addressSize?: number;
  header?: Uint8Array | null;
  uncounted?: boolean;
}

/** Takes the lines of one file in turn. */
export interface RecordReader {
  readonly start: bigint | undefined;
  /** True if the last line was an end record. */
  readonly ended: boolean;
  /** Returns a warning, where tools disagree on what the line means. */
  read(line: string): string | undefined;
}

const DIGIT_VALUES = new Int8Array(128).fill(-1);
for (const digit of '0123456789abcdefABCDEF') DIGIT_VALUES[digit.charCodeAt(0)] = parseInt(digit, 16);

/** -1 unless the character at `index` is a hex digit. */
export const digitValue = (text: string, index: number): number => DIGIT_VALUES[text.charCodeAt(index)] ?? -1;

export const byteInHex = (byte: number): string => hexByte(byte).toUpperCase();

/** The bytes of the record being read. */
export class RecordBytes {
  readonly bytes = Buffer.alloc(260);
  length = 0;

  /**
   * Reads the digits from `from` on. The first byte counts the others, less `uncounted` of them, and all of
   * them add up to `total`.
   */
  decode(line: string, from: number, uncounted: number, total: number): void {
    const { bytes } = this;
    let [sum, high] = [0, 0];
    for (let index = from; index < line.length; index++) {
      const value = digitValue(line, index);
      if (value < 0) throw new BadLine(`${quoted(line[index]!)} in column ${index + 1} is not a hex digit`);
      if ((index - from) % 2 === 0) high = value << 4;
      else sum += bytes[(index - from) >> 1] = high | value;
    }
    const [digits, expected] = [line.length - from, 2 * (bytes[0]! + uncounted)];
    if (digits < 2) throw new BadLine('the record is cut short');
    if (digits !== expected) {
      throw new BadLine(`the record has ${digits} hex digits, but its length byte calls for ${expected}`);
    }
    this.length = digits / 2;
    if ((sum & 0xff) === total) return;
    const given = bytes[this.length - 1]!;
    throw new BadLine(
      `bad checksum: it is ${byteInHex(given)}, and should be ${byteInHex((given + total - sum) & 0xff)}`,
    );
  }
}

/** Writes lines, keeping the sum of the bytes of each. */
export class RecordOutput {
  private readonly out: ByteBuffer;
  private readonly digits: Buffer;
  private readonly lineEnd: Buffer;
  private sum = 0;

  constructor(sink: Sink, { lowerCase, lineEnd = '\n', comments = [] }: RecordStyle) {
    this.out = new ByteBuffer(sink);
    this.digits = Buffer.from(lowerCase ? '0123456789abcdef' : '0123456789ABCDEF');
    this.lineEnd = Buffer.from(lineEnd);
    for (const comment of comments) this.out.text(comment + lineEnd);
  }

  begin(mark: string): void {
    for (let index = 0; index < mark.length; index++) this.out.byte(mark.charCodeAt(index));
    this.sum = 0;
  }

  /** Most significant byte first. */
  number(value: number, size: number): void {
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) this.byte((value >>> shift) & 0xff);
  }

  /** Ends the line with the data, and the byte that brings the sum to `total`. */
  end(data: Uint8Array, total: number): void {
    for (let index = 0; index < data.length; index++) this.byte(data[index]!);
    this.byte((total - this.sum) & 0xff);
    this.out.copy(this.lineEnd, 0, this.lineEnd.length);
  }

  flush(): void {
    this.out.flush();
  }

  private byte(value: number): void {
    this.out.byte(this.digits[value >> 4]!);
    this.out.byte(this.digits[value & 15]!);
    this.sum += value;
  }
}

export function checkAddresses({ base, content, start = 0n }: Image, format: RecordFormat): void {
  const last = start >= ADDRESS_LIMIT ? start : base + content.size - 1n;
  if (last < ADDRESS_LIMIT) return;
  throw new HexinkError(
    `${FORMAT_NAMES[format]} addresses end at 0xffffffff, and ${formatOffset(last)} is needed`,
  );
}

/** Cuts the data into records as the style has them. `room` is the most that one at an address can hold. */
export async function forEachRecord(
  { base, content }: Image,
  { runs = [], recordLength }: RecordStyle,
  room: (address: number) => number,
  job: Job,
  write: (address: number, data: Uint8Array) => void,
): Promise<void> {
  let runIndex = 0;
  const lengthAt = (address: number): number => {
    while (runIndex < runs.length && runs[runIndex]!.end <= address) runIndex++;
    const run = runs[runIndex];
    if (!run) return recordLength;
    const isInside = run.start <= address;
    return Math.min(
      isInside ? run.lineLength : recordLength,
      Number(isInside ? run.end : run.start) - address,
    );
  };
  let [address, held]: [number, Uint8Array] = [0, new Uint8Array()];
  for await (const [offset, chunk] of dataChunks(content, job)) {
    const followsOn = address + held.length === Number(base + offset);
    if (!followsOn && held.length > 0) write(address, held);
    if (!followsOn) address = Number(base + offset);
    const bytes = followsOn && held.length > 0 ? new Uint8Array(Buffer.concat([held, chunk])) : chunk;
    let at = 0;
    for (
      let length;
      at + (length = Math.min(lengthAt(address), room(address))) <= bytes.length;
      at += length
    ) {
      write(address, bytes.subarray(at, at + length));
      address += length;
    }
    held = bytes.slice(at);
  }
  if (held.length > 0) write(address, held);
}
