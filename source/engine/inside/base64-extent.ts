// Base64 has no mark at either end, and the words around it are base64 too. So in a text only its lines can tell.
import { asBuffer } from '../base/as-buffer.js';
import { HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { max, type Range } from '../base/range.js';
import { isWholly } from '../compression/recognise.js';
import type { Rope } from '../document/rope.js';

/** A shorter line is not taken to go on in the next. */
const SHORTEST_FULL_LINE = 60;
const ENDS_IN_DIGITS = new RegExp(`([\\w+/-]|[\\w+/-]{${SHORTEST_FULL_LINE}}\\r?\\n)$`);
const IS_DIGIT = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w+/-]/.test(String.fromCharCode(byte))),
);
const [LF, CR, PAD] = Buffer.from('\n\r=');
const CLOSERS = Buffer.from(`"'<`);

/** The first line, and each further one that follows a full one, is no longer, and has nothing else on it. */
async function lengthOfLines(text: Rope, job: Job): Promise<number> {
  let [at, end, digits, pads, width] = [0, 0, 0, 0, Infinity];
  for await (const chunk of text.chunks(job))
    for (const byte of chunk) {
      at++;
      if (IS_DIGIT[byte] && pads === 0) digits++;
      else if (byte === PAD) pads++;
      else if (byte !== CR) {
        const belongs =
          width === Infinity ||
          (digits > 0 && digits + pads <= width && (byte === LF || CLOSERS.includes(byte)));
        if (belongs) end = at - 1;
        const isFull = width === Infinity ? digits >= SHORTEST_FULL_LINE : digits === width;
        if (byte !== LF || pads > 0 || !isFull) return end;
        [width, digits] = [digits, 0];
      }
    }
  return digits > 0 && digits + pads <= width ? at : end;
}

/** All of `bounds` if that is nothing but base64, and else the stretch that starts at the caret. */
export async function base64At(content: Rope, bounds: Range, caret: bigint, job: Job): Promise<Range> {
  const all = content.slice(bounds.start, bounds.end);
  const before = await content.bytes(max(bounds.start, caret - 128n), caret);
  const isAmid = ENDS_IN_DIGITS.test(asBuffer(before).toString('latin1'));
  if ((isAmid || caret === bounds.start) && (await isWholly('base64', all, job))) return bounds;
  if (isAmid)
    throw new HexinkError('the caret is not at the start of the base64; put it there, or select the text');
  const length = await lengthOfLines(content.slice(caret, bounds.end), job);
  if (length === 0) throw new HexinkError('there is no base64 at the caret');
  const [last] = await content.bytes(caret + BigInt(length - 1), caret + BigInt(length));
  return { start: caret, end: caret + BigInt(last === CR ? length - 1 : length) };
}
