import type { Input } from './input.js';
import { cutShort, Damage, PAUSE, type Reader, type Steps } from './reader.js';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
const [LF, CR, PAD, SPACE] = Buffer.from('\n\r= ');
const MOST_SPACES = 8;
/** Those spaces, a line ending and a digit. */
const AHEAD = MOST_SPACES + 3;
const STEP = 64 * 1024;

// Above a digit's six bits: the alphabets that lack it.
const NOT_STANDARD = 0x40;
const NOT_URL_SAFE = 0x80;
const IN_NEITHER = NOT_STANDARD | NOT_URL_SAFE;
const VALUES = new Uint8Array(256).fill(IN_NEITHER);
for (const [value, byte] of Buffer.from(`${LETTERS}+/-_`).entries())
  VALUES[byte] = value < 62 ? value : value < 64 ? value | NOT_URL_SAFE : (value - 2) | NOT_STANDARD;

/** Where the next character is, past one line ending if there is one, and the spaces before that. */
function pastLineEnd({ bytes }: Input, at: number): number {
  let end = at;
  while (bytes[end] === SPACE && end - at < MOST_SPACES) end++;
  if (bytes[end] === CR) return end + (bytes[end + 1] === LF ? 2 : 1);
  return bytes[end] === LF ? end + 1 : at;
}

function* skipsPad(input: Input): Steps<boolean> {
  yield* input.want(AHEAD);
  const at = pastLineEnd(input, input.at);
  if (at >= input.end || input.bytes[at] !== PAD) return false;
  input.at = at + 1;
  return true;
}

class Digits {
  /** How many of the low `bits` are not yet part of a byte. */
  spare = 0;
  private bits = 0;
  private ruledOut = 0;
  hasEnded = false;

  /** Gives how many bytes it wrote. */
  decode(input: Input, stop: number, output: Uint8Array): number {
    let count = 0;
    while (input.at < stop) {
      const at = pastLineEnd(input, input.at);
      const value = at < input.end ? VALUES[input.bytes[at]!]! : IN_NEITHER;
      if ((this.hasEnded = (this.ruledOut |= value & IN_NEITHER) === IN_NEITHER)) break;
      input.at = at + 1;
      this.bits = (this.bits << 6) | (value & 63);
      if ((this.spare += 6) >= 8) output[count++] = this.bits >> (this.spare -= 8);
    }
    return count;
  }
}

/**
 * Digits of one alphabet, standard or URL-safe. It ends after its padding, or else after its last digit. A line ending
 * is part of it only before a digit or padding: so a final newline is not, and an empty line ends it.
 */
export const base64: Reader = {
  *read({ input, take }) {
    const start = input.position;
    const digits = new Digits();
    const output = new Uint8Array(Math.min(STEP, input.size));
    while (!digits.hasEnded && input.position < input.size) {
      const held = (yield* input.want(AHEAD)) ? AHEAD - 1 : 0;
      const count = digits.decode(input, Math.min(input.end - held, input.at + STEP), output);
      if (count > 0) take(output.subarray(0, count));
      yield PAUSE;
    }
    if (input.position === start && start < input.size) throw new Damage('it does not start as base64 does');
    const lacksDigit = digits.spare === 6;
    const isPadded = !lacksDigit && digits.spare > 0 && (yield* skipsPad(input));
    if (lacksDigit || (isPadded && digits.spare === 4 && !(yield* skipsPad(input))))
      throw input.position === input.size ? cutShort() : new Damage('the last group of base64 is not whole');
  },
};
