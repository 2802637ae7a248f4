import { asBuffer } from '../../base/as-buffer.js';
import type { Job } from '../../base/job.js';
import { Rope } from '../../document/rope.js';
import { Spool } from '../../storage/sources/spool.js';
import { repeated, type Encoder } from './encoder.js';

/** A multiple of three, so that no padding comes between two chunks. */
const CHUNK = 3 * 64 * 1024;
/** So much white space is kept before, between and after the lines. */
const MOST_SPACE = 256;

interface Style {
  readonly isUrlSafe: boolean;
  readonly isPadded: boolean;
  /** Infinity for a text of one line. */
  readonly lineLength: number;
  readonly before: string;
  /** A line end, with the next line's indentation. */
  readonly between: string;
  readonly after: string;
}

async function styleOf(original: Rope, job: Job): Promise<Style> {
  // The white space since the last digit, and that before each of the first two lines.
  let space = '';
  const spaces: string[] = [];
  let [digits, lineLength, isUrlSafe, hasPadding] = [0, Infinity, false, false];
  for await (const chunk of original.chunks(job)) {
    const text = asBuffer(chunk).toString('latin1');
    isUrlSafe ||= /[-_]/.test(text);
    hasPadding ||= text.includes('=');
    for (const [, gap, run] of text.matchAll(/(\s*)(\S*)/g)) {
      space = (space + gap!).slice(0, MOST_SPACE);
      if (!run) continue;
      if (digits === 0 || (space && spaces.length === 1)) spaces.push(space);
      if (space && digits > 0)
        lineLength = Math.min(
          lineLength,
          spaces.length === 2 && lineLength === Infinity ? digits : lineLength,
        );
      digits += run.length;
      space = '';
    }
  }
  // Where no padding was called for, the alphabet's custom decides.
  const isPadded = hasPadding || (digits % 4 === 0 && !isUrlSafe);
  const [before = '', between = ''] = spaces;
  return { isUrlSafe, isPadded, lineLength, before, between, after: /\r?\n|\r/.exec(space)?.[0] ?? '' };
}

export const base64: Encoder = {
  async *attempts(content, { original }, job) {
    const { isUrlSafe, isPadded, lineLength, before, between, after } = await styleOf(original, job);
    const spool = new Spool();
    spool.append(Buffer.from(before));
    let column = 0;
    for await (const chunk of content.chunks(job, CHUNK)) {
      const bare = asBuffer(chunk)
        .toString(isUrlSafe ? 'base64url' : 'base64')
        .replace(/=+$/, '');
      const digits = isPadded ? bare.padEnd(4 * Math.ceil(bare.length / 4), '=') : bare;
      let text = '';
      for (let at = 0; at < digits.length;) {
        if (column === lineLength) [text, column] = [text + between, 0];
        const part = digits.slice(at, at + lineLength - column);
        text += part;
        at += part.length;
        column += part.length;
      }
      spool.append(Buffer.from(text));
    }
    spool.append(Buffer.from(after));
    yield Rope.over(spool);
  },

  async pad(stream, gap) {
    const last = (await stream.bytes(stream.size > 0n ? stream.size - 1n : 0n))[0];
    return stream.concat(repeated([last === 0x0a ? 0x0a : 0x20], gap));
  },
};
