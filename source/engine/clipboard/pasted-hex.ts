import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { formatSize } from '../base/text/format.js';
import { readHexText } from '../convert/hex-text/hex-text.js';
import { TextInput } from '../convert/text-input.js';
import { Rope } from '../document/rope.js';

/** A `*` in a dump can stand for any number of rows. */
const LIMIT = 64n << 20n;

export async function parsePastedHex(text: string, job: Job): Promise<Uint8Array> {
  const hasLines = /[\r\n]/.test(text.trimEnd());
  const input = new TextInput('paste', Rope.of(Buffer.from(text)), job, (line) =>
    hasLines ? `cannot paste line ${line}` : 'cannot paste',
  );
  const { content } = await readHexText(input, {}, job);
  if (content.size <= LIMIT) return content.bytes();
  throw new HexinkError(`a pasted dump is limited to ${formatSize(LIMIT)} of bytes; use hexink convert`);
}
