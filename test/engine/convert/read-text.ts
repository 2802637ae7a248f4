import { Job } from '../../../source/engine/base/job.js';
import { parsePastedHex } from '../../../source/engine/clipboard/pasted-hex.js';
import { readHexText } from '../../../source/engine/convert/hex-text/hex-text.js';
import type { DumpHints } from '../../../source/engine/convert/hex-text/row.js';
import { TextInput } from '../../../source/engine/convert/text-input.js';
import { Rope } from '../../../source/engine/document/rope.js';

/** The bytes in hex, as `convert` reads them or, with no `from`, as a paste does. */
export async function readText(text: string, hints: DumpHints = {}) {
  const job = new Job();
  if (!hints.from) return Buffer.from(await parsePastedHex(text, job)).toString('hex');
  const { content } = await readHexText(new TextInput('in', Rope.of(Buffer.from(text)), job), hints, job);
  return Buffer.from(await content.bytes()).toString('hex');
}
