// Node turns each byte of an argument or a variable that is not UTF-8 into U+FFFD. Linux still has the bytes.
import { HexinkError } from '../errors.js';
import { quoted } from '../text/format.js';
import { nameOfBytes } from '../text/raw-bytes.js';
import { readFileSync } from './files.js';

const mayHaveLostBytes = (text: string): boolean => process.platform !== 'win32' && text.includes('\ufffd');

function procEntries(file: 'cmdline' | 'environ'): Buffer[] {
  try {
    const words = readFileSync(`/proc/self/${file}`, 'latin1').split('\0').slice(0, -1);
    return words.map((word) => Buffer.from(word, 'latin1'));
  } catch {
    return [];
  }
}

/** The program's arguments, byte for byte. */
export function programArguments(): string[] {
  const given = process.argv.slice(2);
  if (!given.some(mayHaveLostBytes)) return given;
  const exact = procEntries('cmdline').slice(-given.length);
  return given.map((text, index) => {
    if (!mayHaveLostBytes(text)) return text;
    if (exact[index]?.toString() === text) return nameOfBytes(exact[index]);
    throw new HexinkError(
      `cannot tell the bytes of the argument ${quoted(text)}: it is not UTF-8, and /proc is absent`,
    );
  });
}

/** A variable that names a folder, byte for byte. Undefined if it is empty, or its bytes cannot be told. */
export function pathVariable(name: string): string | undefined {
  const value = process.env[name];
  if (!value || !mayHaveLostBytes(value)) return value || undefined;
  const exact = procEntries('environ').find((word) => word.toString() === `${name}=${value}`);
  return exact && nameOfBytes(exact.subarray(name.length + 1));
}
