// A record is `S`, a type, a length, an address, the data and a checksum that brings the sum to 0xFF.
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { max } from '../base/range.js';
import { counted, quoted } from '../base/text/format.js';
import type { ImageBuilder } from './image-builder.js';
import type { Image } from './image.js';
import {
  forEachRecord,
  RecordBytes,
  RecordOutput,
  SECOND_START,
  type RecordReader,
  type RecordStyle,
} from './records.js';
import { BadLine } from './text-input.js';

/** By type: S0 is the header, S1 to S3 hold data, S5 and S6 count them, S7 to S9 end with the start address. */
const ADDRESS_SIZES = [2, 2, 3, 4, undefined, 2, 3, 4, 3, 2];
const NO_DATA = new Uint8Array();

export class SRecordReader implements RecordReader {
  start: bigint | undefined;
  ended = false;
  private readonly record = new RecordBytes();
  private dataRecords = 0;

  constructor(
    private readonly image: ImageBuilder,
    private readonly style: RecordStyle,
  ) {
    style.header = null;
    style.uncounted = true;
  }

  read(line: string): string | undefined {
    if (!/^S\d/i.test(line)) throw new BadLine(`an S-record starts with S and a digit, not ${quoted(line)}`);
    const { record, style } = this;
    const type = Number(line[1]);
    const size = ADDRESS_SIZES[type];
    if (!size) throw new BadLine(`unknown record type S${type}`);
    record.decode(line, 2, 1, 0xff);
    const [from, to] = [1 + size, record.length - 1];
    if (to < from) throw new BadLine(`an S${type} record is too short to hold its ${size}-byte address`);
    const address = record.bytes.readUIntBE(1, size);
    this.ended = type >= 7;
    if (type === 0) {
      style.header ??= Uint8Array.from(record.bytes.subarray(from, to));
    } else if (type <= 3) {
      if (address + to - from > 2 ** 32) throw new BadLine('the record runs past address 0xffffffff');
      this.image.add(BigInt(address), record.bytes, from, to);
      this.dataRecords++;
      style.addressSize = Math.max(style.addressSize ?? 0, size);
    } else if (type <= 6) {
      if (address !== this.dataRecords % 256 ** size) {
        throw new BadLine(
          `the count is ${address}, but it follows ${counted(this.dataRecords, 'data record')}`,
        );
      }
      style.uncounted = false;
    } else {
      // The format cannot do without this record, so zero there stands for no start address.
      const earlier = this.start;
      if (address !== 0) this.start = BigInt(address);
      this.dataRecords = 0;
      if (earlier !== undefined && earlier !== this.start) return SECOND_START;
    }
    return undefined;
  }
}

export async function writeSRecords(image: Image, style: RecordStyle, sink: Sink, job: Job): Promise<void> {
  const out = new RecordOutput(sink, style);
  const write = (type: number, address: number, data: Uint8Array = NO_DATA): void => {
    const size = ADDRESS_SIZES[type]!;
    out.begin(`S${type}`);
    out.number(size + data.length + 1, 1);
    out.number(address, size);
    out.end(data, 0xff);
  };
  const highest = max(image.base + image.content.size - 1n, image.start ?? 0n);
  const size = Math.max(style.addressSize ?? 0, highest > 0xff_ffff ? 4 : highest > 0xffff ? 3 : 2);
  let count = 0;

  if (style.header !== null) write(0, 0, style.header);
  const room = (): number => 254 - size;
  await forEachRecord(image, style, room, job, (address, data) => {
    write(size - 1, address, data);
    count++;
  });
  if (!style.uncounted && count <= 0xff_ffff) write(count > 0xffff ? 6 : 5, count);
  write(11 - size, Number(image.start ?? 0n));
  out.flush();
}
