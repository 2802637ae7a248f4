// A record is `:`, a data length, a 16-bit offset, a type, the data and a checksum that brings the sum to 0.
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { quoted } from '../base/text/format.js';
import type { ImageBuilder } from './image-builder.js';
import type { Image } from './image.js';
import {
  byteInHex,
  forEachRecord,
  RecordBytes,
  RecordOutput,
  SECOND_START,
  type RecordReader,
  type RecordStyle,
} from './records.js';
import { BadLine } from './text-input.js';

const TYPE = { data: 0, end: 1, segment: 2, startSegment: 3, linear: 4, startLinear: 5 } as const;
/** The data length that each type must have. */
const LENGTHS = [undefined, 0, 2, 4, 2, 4];
const BANK = 0x1_0000;
const SEGMENTS_END = 0x10_0000;
const DATA_AT = 4;

const segmentedAddress = (csIp: Buffer): bigint => BigInt(csIp.readUInt16BE(0) * 16 + csIp.readUInt16BE(2));

export class IntelHexReader implements RecordReader {
  start: bigint | undefined;
  ended = false;
  private readonly record = new RecordBytes();
  private base = 0;
  private inSegment = false;
  /** What the last record of the other kind of address said. Some tools add it to the base. */
  private otherBase = 0;

  constructor(
    private readonly image: ImageBuilder,
    private readonly style: RecordStyle,
  ) {}

  read(line: string): string | undefined {
    if (!line.startsWith(':')) throw new BadLine(`an Intel HEX record starts with ":", not ${quoted(line)}`);
    const { record, style } = this;
    record.decode(line, 1, 5, 0);
    const { bytes } = record;
    const [length, type] = [bytes[0]!, bytes[3]!];
    if (type >= LENGTHS.length) throw new BadLine(`unknown record type ${byteInHex(type)}`);
    if (length !== (LENGTHS[type] ?? length)) {
      throw new BadLine(`a record of type ${byteInHex(type)} holds ${LENGTHS[type]} bytes, not ${length}`);
    }
    this.ended = type === TYPE.end;
    if (type === TYPE.data) return this.readData(bytes.readUInt16BE(1), length);
    const isBeforeData = this.image.runs.length === 0;
    if (type === TYPE.end) {
      [this.base, this.otherBase, this.inSegment] = [0, 0, false];
      // The oldest form of the format has the start address here.
      if (bytes.readUInt16BE(1) !== 0) this.start ??= BigInt(bytes.readUInt16BE(1));
    } else if (type === TYPE.segment || type === TYPE.linear) {
      if (this.inSegment !== (type === TYPE.segment)) this.otherBase = this.base;
      this.inSegment = type === TYPE.segment;
      this.base = bytes.readUInt16BE(DATA_AT) * (this.inSegment ? 16 : BANK);
      style.segmented ||= this.inSegment;
      style.opensWithAddress ||= isBeforeData;
    } else {
      const data = Buffer.from(bytes.subarray(DATA_AT, DATA_AT + 4));
      const earlier = this.start;
      this.start = type === TYPE.startLinear ? BigInt(data.readUInt32BE()) : segmentedAddress(data);
      style.startSegment = type === TYPE.startSegment ? data : undefined;
      style.startsFirst = isBeforeData;
      if (earlier !== undefined && earlier !== this.start) return SECOND_START;
    }
    return undefined;
  }

  /** A record that runs off the end of its segment, or of all addresses, goes on at their beginning. */
  private readData(offset: number, length: number): string | undefined {
    const { image, base, inSegment, record } = this;
    const wrapAt = DATA_AT + Math.min(length, (inSegment ? BANK : 2 ** 32 - base) - offset);
    image.add(BigInt(base + offset), record.bytes, DATA_AT, wrapAt);
    image.add(inSegment ? BigInt(base) : 0n, record.bytes, wrapAt, DATA_AT + length);
    if (this.otherBase !== 0)
      return 'addresses of types 02 and 04 are both in force; the later was used, but some tools add them';
    return wrapAt < DATA_AT + length
      ? 'the record wraps round to the start of its segment; some tools let it run on'
      : undefined;
  }
}

function bigEndian(value: number, size: number): Uint8Array {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(value, 0, size);
  return bytes;
}

export async function writeIntelHex(image: Image, style: RecordStyle, sink: Sink, job: Job): Promise<void> {
  const out = new RecordOutput(sink, style);
  const write = (type: number, data: Uint8Array, offset: number = 0): void => {
    out.begin(':');
    out.number(data.length, 1);
    out.number(offset, 2);
    out.number(type, 1);
    out.end(data, 0);
  };
  const writeStart = (): void => {
    const { startSegment } = style;
    if (image.start === undefined) return;
    if (startSegment && segmentedAddress(Buffer.from(startSegment)) === image.start) {
      write(TYPE.startSegment, startSegment);
    } else write(TYPE.startLinear, bigEndian(Number(image.start), 4));
  };
  const segmented = style.segmented && image.base + image.content.size <= SEGMENTS_END;
  let bank = style.opensWithAddress ? undefined : 0;

  if (style.startsFirst) writeStart();
  const room = (address: number): number => Math.min(255, BANK - (address % BANK));
  await forEachRecord(image, style, room, job, (address, data) => {
    if (address >>> 16 !== bank) {
      bank = address >>> 16;
      write(segmented ? TYPE.segment : TYPE.linear, bigEndian(segmented ? bank << 12 : bank, 2));
    }
    write(TYPE.data, data, address % BANK);
  });
  if (!style.startsFirst) writeStart();
  write(TYPE.end, new Uint8Array());
  out.flush();
}
