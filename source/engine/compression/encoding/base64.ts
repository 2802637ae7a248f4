import { asBuffer } from '../../base/as-buffer.js';
import type { Job } from '../../base/job.js';
import { max } from '../../base/range.js';
import { Rope } from '../../document/rope.js';
import { Spool } from '../../storage/sources/spool.js';
import { headOf, repeated, type Encoder } from './encoder.js';

/** A multiple of three, so that no padding comes between two chunks. */
const CHUNK = 3 * 64 * 1024;
const PEM_LINE = 64;
const LONGEST_USUAL_LINE = 1024;

interface Style {
  readonly isUrlSafe: boolean;
  readonly isPadded: boolean;
  /** Infinity for a text of one line. */
  readonly lineLength: number;
  readonly lineEnd: string;
  readonly endsLastLine: boolean;
}

/** The length of the line end that is last in the text, or 0. */
async function finalLineEnd(text: Rope): Promise<bigint> {
  const tail = await headOf(text.slice(max(0n, text.size - 2n)), 2);
  return BigInt(/\r?\n$/.exec(tail.toString('latin1'))?.[0].length ?? 0);
}

async function styleOf(original: Rope, job: Job): Promise<Style> {
  let [digits, firstLine, isUrlSafe, hasPadding, hasReturn] = [0, Infinity, false, false, false];
  for await (const chunk of original.chunks(job)) {
    const text = asBuffer(chunk).toString('latin1');
    if (firstLine === Infinity && /[\r\n]/.test(text)) firstLine = digits + text.search(/\s/);
    isUrlSafe ||= /[-_]/.test(text);
    hasPadding ||= text.includes('=');
    hasReturn ||= text.includes('\r');
    digits += text.replace(/\s/g, '').length;
  }
  return {
    isUrlSafe,
    // Where no padding was called for, the custom of the alphabet decides.
    isPadded: hasPadding || (digits % 4 === 0 && !isUrlSafe),
    lineLength: firstLine > 0 && firstLine < digits ? firstLine : Infinity,
    lineEnd: hasReturn ? '\r\n' : '\n',
    endsLastLine: (await finalLineEnd(original)) > 0n,
  };
}

export const base64: Encoder = {
  async *attempts(content, { original }, job) {
    const { isUrlSafe, isPadded, lineLength, lineEnd, endsLastLine } = await styleOf(original, job);
    const spool = new Spool();
    let column = 0;
    for await (const chunk of content.chunks(job, CHUNK)) {
      const bare = asBuffer(chunk)
        .toString(isUrlSafe ? 'base64url' : 'base64')
        .replace(/=+$/, '');
      const digits = isPadded ? bare.padEnd(4 * Math.ceil(bare.length / 4), '=') : bare;
      let text = '';
      for (let at = 0; at < digits.length;) {
        if (column === lineLength) [text, column] = [text + lineEnd, 0];
        const part = digits.slice(at, at + lineLength - column);
        text += part;
        at += part.length;
        column += part.length;
      }
      spool.append(Buffer.from(text));
    }
    if (endsLastLine) spool.append(Buffer.from(lineEnd));
    yield Rope.over(spool);
  },

  /** The program base64 refuses spaces. But OpenSSL refuses empty lines, and a single line may be within quotes. */
  async pad(stream, gap) {
    const line = (await headOf(stream, LONGEST_USUAL_LINE)).toString('latin1').search(/[\r\n]/);
    if (line >= 0 && line !== PEM_LINE) return stream.concat(repeated([0x0a], gap));
    return stream.splice(stream.size - (await finalLineEnd(stream)), 0n, repeated([0x20], gap));
  },
};
