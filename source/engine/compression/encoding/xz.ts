// The two formats that the program xz writes.
import { clamp } from '../../base/range.js';
import { Rope } from '../../document/rope.js';
import { CannotReproduce, headOf, littleEndian, repeated, type Encoder } from './encoder.js';
import { runCompressor } from './run-compressor.js';
import { contextOptions, readXzParameters } from './xz-parameters.js';

/** No one of these is the best for all content. */
const EFFORTS = ['preset=6', 'preset=6e', 'preset=6,nice=128', 'preset=6,nice=32', 'preset=6e,mf=bt2'];
/** Every reader of LZMA2 takes any of these, which is not so for LZMA. */
const OTHER_CONTEXTS = ['lc=3,lp=0,pb=1', 'lc=4,lp=0,pb=2', 'lc=1,lp=0,pb=0', 'lc=2,lp=2,pb=2'];

export const xz: Encoder = {
  async *attempts(content, { original }, job) {
    const { options, lzma2 } = await readXzParameters(original, job);
    const ways = [
      ...EFFORTS.map((effort) => [effort, ...lzma2]),
      ...OTHER_CONTEXTS.map((context) => ['preset=6', ...lzma2, context]),
    ];
    for (const way of ways)
      yield await runCompressor(
        'xz',
        ['--format=xz', '-T1', ...options, `--lzma2=${way.join()}`],
        content,
        job,
      );
  },

  pad: (stream, gap) => Promise.resolve(gap % 4n === 0n ? stream.concat(repeated([0], gap)) : undefined),
};

const LZMA_HEADER = 13;
const SIZE_AT = 5;
const LEAST_DICTIONARY = 4096n;

export const lzma: Encoder = {
  async *attempts(content, { original }, job) {
    const header = await headOf(original, LZMA_HEADER);
    if (header.length < LZMA_HEADER) throw new CannotReproduce('lzma', 'it has no header');
    if (header.readBigInt64LE(SIZE_AT) !== -1n) header.set(littleEndian(content.size, 8), SIZE_AT);
    const stated = BigInt(header.readUInt32LE(1));
    const dictionary =
      stated < LEAST_DICTIONARY ? LEAST_DICTIONARY : clamp(content.size, LEAST_DICTIONARY, stated);
    const kept = `${contextOptions('lzma', header[0]!)},dict=${dictionary}`;
    for (const effort of EFFORTS) {
      const stream = await runCompressor('xz', ['--format=lzma', `--lzma1=${effort},${kept}`], content, job);
      // xz states no size, and rounds that of the dictionary.
      yield stream.splice(0n, BigInt(LZMA_HEADER), Rope.of(header));
    }
  },
};
