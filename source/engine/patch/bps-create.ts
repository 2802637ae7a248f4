import { ByteBuffer } from '../base/io/byte-buffer.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { createChecksum } from '../checksums/checksum.js';
import { LONGEST_READ, BufferedReader } from '../diff/buffered-reader.js';
import { diff } from '../diff/diff.js';
import type { Rope } from '../document/rope.js';
import { Action, BPS_SIGNATURE, crc32Of } from './bps-apply.js';
import { segmentsOf } from './runs.js';

class ActionWriter {
  /** How much of the target the actions so far make. */
  size = 0;
  /** Where the last copy of each kind ended: the next is given relative to that. */
  private readonly cursors = { sourceCopy: 0, targetCopy: 0 };

  constructor(private readonly out: ByteBuffer) {}

  number(value: number): void {
    for (; value >= 128; value = Math.floor(value / 128) - 1) this.out.byte(value % 128);
    this.out.byte(0x80 | value);
  }

  keep(from: number, length: number): void {
    if (length === 0) return;
    if (from === this.size) this.action(Action.sourceRead, length);
    else this.copy('sourceCopy', from, length);
  }

  add(bytes: Uint8Array): void {
    for (const { start, end, isRun } of segmentsOf(bytes)) {
      const spelled = isRun ? 1 : end - start;
      this.action(Action.targetRead, spelled);
      this.out.copy(bytes, start, start + spelled);
      if (isRun) this.copy('targetCopy', this.size - 1, end - start - 1);
    }
  }

  private copy(kind: 'sourceCopy' | 'targetCopy', from: number, length: number): void {
    const distance = from - this.cursors[kind];
    this.action(Action[kind], length);
    this.number(2 * Math.abs(distance) + (distance < 0 ? 1 : 0));
    this.cursors[kind] = from + length;
  }

  private action(action: number, length: number): void {
    this.number((length - 1) * 4 + action);
    this.size += length;
  }
}

function littleEndian(crc: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(crc);
  return bytes;
}

export async function createBps(from: Rope, to: Rope, sink: Sink, job: Job): Promise<void> {
  const ownCrc = createChecksum('crc32');
  const out = new ByteBuffer((chunk) => {
    ownCrc.update(Buffer.from(chunk));
    sink(chunk);
  });
  const writer = new ActionWriter(out);
  const target = new BufferedReader(to, job);
  out.text(BPS_SIGNATURE);
  for (const size of [Number(from.size), target.size, 0]) writer.number(size);
  for await (const { settled } of diff(from, to, 'shifts', job)) {
    for (const { aStart, bStart, bEnd } of settled) {
      writer.keep(aStart - (bStart - writer.size), bStart - writer.size);
      while (writer.size < bEnd)
        writer.add(await target.slice(writer.size, Math.min(bEnd - writer.size, LONGEST_READ)));
    }
  }
  const rest = target.size - writer.size;
  writer.keep(Number(from.size) - rest, rest);
  for (const content of [from, to]) out.copy(littleEndian(await crc32Of(content, job)), 0, 4);
  out.flush();
  sink(ownCrc.digest().reverse());
}
