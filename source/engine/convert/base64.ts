import { asBuffer } from '../base/as-buffer.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { quoted } from '../base/text/format.js';
import { Rope } from '../document/rope.js';
import { Spool } from '../storage/sources/spool.js';
import type { TextInput } from './text-input.js';

const LINE = 76;
const BYTES_A_LINE = (LINE / 4) * 3;

function countLineEnds(text: string): number {
  let count = 0;
  for (let index = text.indexOf('\n'); index >= 0; index = text.indexOf('\n', index + 1)) count++;
  return count;
}

/** Lines may have any length. Padding may be left out at the end, and may stand where two texts were joined. */
export async function readBase64(input: TextInput): Promise<Rope> {
  const spool = new Spool();
  let [line, lastLineWithText] = [1, 1];
  let rest = '';
  for await (const text of input.chunks()) {
    const lineAt = (index: number): number => line + countLineEnds(text.slice(0, index));
    const bad = /[^A-Za-z\d+/=\s]/.exec(text);
    if (bad) throw input.error(`${quoted(bad[0])} is not base64`, lineAt(bad.index));
    let consumed = 0;
    for (const part of text.split(/(?<==)/)) {
      const digits = rest + part.replace(/\s+/g, '');
      consumed += part.length;
      if (digits.includes('=') && !isPadded(digits))
        throw input.error('"=" is out of place', lineAt(consumed));
      const whole = digits.length - (digits.length % 4);
      spool.append(Buffer.from(digits.slice(0, whole), 'base64'));
      rest = digits.slice(whole);
    }
    if (text.trim()) lastLineWithText = lineAt(text.trimEnd().length);
    line += countLineEnds(text);
  }
  if (rest.length === 1) throw input.error('the base64 is cut short', lastLineWithText);
  spool.append(Buffer.from(rest, 'base64'));
  return Rope.over(spool);
}

/** True if the first `=` is the third or fourth of its group, and only another follows it. */
function isPadded(digits: string): boolean {
  const at = digits.indexOf('=');
  return at % 4 >= 2 && /^==?$/.test(digits.slice(at));
}

/** In lines as `base64` writes them. */
export async function writeBase64(content: Rope, sink: Sink, job: Job): Promise<void> {
  for await (const chunk of content.chunks(job, 1024 * BYTES_A_LINE)) {
    const digits = asBuffer(chunk).toString('base64');
    let text = '';
    for (let index = 0; index < digits.length; index += LINE)
      text += `${digits.slice(index, index + LINE)}\n`;
    sink(text);
  }
}
