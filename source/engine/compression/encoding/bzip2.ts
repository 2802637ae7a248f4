import { CannotReproduce, headOf, type Encoder } from './encoder.js';
import { runCompressor } from './run-compressor.js';

export const bzip2: Encoder = {
  async *attempts(content, { original }, job) {
    const blockSize = /^BZh([1-9])/.exec((await headOf(original, 4)).toString('latin1'))?.[1];
    if (!blockSize) throw new CannotReproduce('bzip2', 'it has no header');
    yield await runCompressor('bzip2', [`-${blockSize}`], content, job);
  },
};
