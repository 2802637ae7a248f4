import { createChecksum } from '../checksums/checksum.js';
import { DamagedStream, type Decoder } from './decoder.js';
import { deflate } from './deflate.js';
import { stepwise } from './stepwise.js';

const TRAILER = 8;

/** One member. Node's own gunzip would go on into what follows. */
export const gzip: Decoder = {
  async decode(input, take, job, options) {
    const crc = createChecksum('crc32');
    let size = 0;
    const sumAndTake = (bytes: Uint8Array): void => {
      crc.update(bytes);
      size += bytes.length;
      take(bytes);
    };
    const start = await stepwise('gzip-header').decode(input, take, job, options);
    const end = await deflate.decode(input, sumAndTake, job, { ...options, start });
    const trailer = Buffer.from(await input.bytes(BigInt(end), BigInt(end + TRAILER)));
    if (trailer.length < TRAILER) throw new DamagedStream('unexpected end of file', input.size);
    if (trailer.readUInt32LE(0) !== crc.digest().readUInt32BE())
      throw new DamagedStream('the CRC of the content is wrong', end + 4);
    if (trailer.readUInt32LE(4) !== size % 2 ** 32)
      throw new DamagedStream('the content is not of its stated size', end + TRAILER);
    return end + TRAILER;
  },
};
