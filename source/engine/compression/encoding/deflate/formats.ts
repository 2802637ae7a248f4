// DEFLATE, bare or between the header and the trailer of zlib or gzip.
import { createDeflateRaw, type ZlibOptions } from 'node:zlib';
import type { Job } from '../../../base/job.js';
import { digestsOf } from '../../../checksums/checksum.js';
import { Rope } from '../../../document/rope.js';
import { Spool } from '../../../storage/sources/spool.js';
import { stepwise } from '../../stepwise.js';
import { CannotReproduce, headOf, littleEndian, type Encoder } from '../encoder.js';
import { padDeflate } from './pad.js';
import { refit } from './refit.js';

const USUAL = { level: 6, windowBits: 15 };
const BEST = { level: 9, memLevel: 9 };

/** What a header says. It is kept as it is. */
interface Header {
  readonly length: bigint;
  readonly level: number;
  readonly windowBits: number;
}

async function runZlib(content: Rope, options: ZlibOptions, job: Job): Promise<Rope> {
  const spool = new Spool();
  const deflater = createDeflateRaw({ ...options, chunkSize: 64 * 1024 });
  const feed = async (): Promise<void> => {
    for await (const chunk of content.chunks(job))
      if (await new Promise((resolve) => deflater.write(chunk, resolve))) return;
    deflater.end();
  };
  feed().catch((error: Error) => deflater.destroy(error));
  for await (const chunk of deflater) spool.append(chunk as Buffer);
  return Rope.over(spool);
}

function wrapped(
  readHeader: (stream: Rope, job: Job) => Promise<Header>,
  trailerOf: (content: Rope, job: Job) => Promise<Uint8Array>,
): Encoder {
  return {
    async *attempts(content, { original, wanted }, job) {
      const { length, level, windowBits } = await readHeader(original, job);
      const [header, trailer] = [original.slice(0n, length), Rope.of(await trailerOf(content, job))];
      const wrap = (blocks: Rope): Rope => header.concat(blocks).concat(trailer);
      yield wrap(await runZlib(content, { level, windowBits }, job));
      const room = (wanted ?? 0n) - header.size - trailer.size;
      for await (const blocks of refit(original.slice(length), content, 2 ** windowBits, room, job))
        yield wrap(blocks);
      yield wrap(await runZlib(content, { ...BEST, windowBits }, job));
    },

    async pad(stream, gap, job) {
      const { length } = await readHeader(stream, job);
      const blocks = stream.slice(length, stream.size - BigInt((await trailerOf(Rope.EMPTY, job)).length));
      const padded = await padDeflate(blocks, gap, job);
      return padded && stream.splice(length, blocks.size, padded);
    },
  };
}

export const deflate = wrapped(
  () => Promise.resolve({ ...USUAL, length: 0n }),
  () => Promise.resolve(new Uint8Array()),
);

const ZLIB_LEVELS = [1, 5, 6, 9];
const HAS_DICTIONARY = 0x20;

export const zlib = wrapped(
  async (stream) => {
    const [method = 0, flags = 0] = await headOf(stream, 2);
    if ((method & 0x8f) !== 8) throw new CannotReproduce('zlib', 'it has no header');
    if (flags & HAS_DICTIONARY) throw new CannotReproduce('zlib', 'it needs a dictionary');
    return { length: 2n, level: ZLIB_LEVELS[flags >> 6]!, windowBits: 8 + (method >> 4) };
  },
  async (content, job) => (await digestsOf(content, ['adler32'], job))[0]!,
);

const GZIP_LEVELS: Readonly<Record<number, number>> = { 2: 9, 4: 1 };
const HAS_EXTRA = 0x04;
const EXTRA_AT = 12;
/** Parts of the extra field that give the sizes of compressed data, and whose they are. */
const SIZE_TABLES: Readonly<Record<string, string>> = {
  BC: 'BGZF',
  RA: 'dictzip',
  MZ: 'MiGz',
  IG: 'mgzip',
  QZ: 'QATzip',
  sl: 'WARC',
};

export const gzip = wrapped(
  async (stream, job) => {
    const length = BigInt(await stepwise('gzip-header').decode(stream, () => {}, job));
    const head = await headOf(stream, EXTRA_AT + 0xffff);
    const extra = head.subarray(
      EXTRA_AT,
      head[3]! & HAS_EXTRA ? EXTRA_AT + head.readUInt16LE(EXTRA_AT - 2) : 0,
    );
    for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
      const owner = SIZE_TABLES[extra.toString('latin1', at, at + 2)];
      if (owner)
        throw new CannotReproduce('gzip', `its header holds sizes for ${owner}, which would be wrong`);
    }
    return { ...USUAL, length, level: GZIP_LEVELS[head[8]!] ?? USUAL.level };
  },
  async (content, job) => {
    const [crc] = await digestsOf(content, ['crc32'], job);
    return Buffer.concat([crc!.reverse(), littleEndian(content.size, 4)]);
  },
);
