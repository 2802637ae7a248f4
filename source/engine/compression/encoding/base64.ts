import { asBuffer } from '../../base/as-buffer.js';
import type { Job } from '../../base/job.js';
import { max } from '../../base/range.js';
import { Rope } from '../../document/rope.js';
import { Spool } from '../../storage/sources/spool.js';
import { repeated, type Encoder } from './encoder.js';

/** A multiple of three, so that no padding comes between two chunks. */
const CHUNK = 3 * 64 * 1024;
/** How far back a line end is looked for. */
const TAIL = 1024n;

interface Style {
  readonly isUrlSafe: boolean;
  readonly isPadded: boolean;
  /** Infinity for a text of one line. */
  readonly lineLength: number;
  readonly lineEnd: string;
  readonly endsLastLine: boolean;
}

async function tailOf(text: Rope): Promise<string> {
  return asBuffer(await text.bytes(max(0n, text.size - TAIL))).toString('latin1');
}

async function styleOf(original: Rope, job: Job): Promise<Style> {
  let [digits, firstLine, isUrlSafe, hasPadding, hasReturn] = [0, Infinity, false, false, false];
  for await (const chunk of original.chunks(job)) {
    const text = asBuffer(chunk).toString('latin1');
    if (firstLine === Infinity && /[\r\n]/.test(text)) firstLine = digits + text.search(/[\r\n]/);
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
    endsLastLine: (await tailOf(original)).endsWith('\n'),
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

  /** The program base64 passes over newlines only, but a text without any may be within quotes. */
  async pad(stream, gap) {
    return stream.concat(repeated([(await tailOf(stream)).includes('\n') ? 0x0a : 0x20], gap));
  },
};
