import { ByteBuffer } from '../../source/engine/base/io/byte-buffer.js';
import { Job } from '../../source/engine/base/job.js';
import { jsonWriter } from '../../source/engine/code/json-writer.js';
import { listInstructions } from '../../source/engine/code/listing.js';
import type { Program } from '../../source/engine/code/program.js';
import { TextWriter } from '../../source/engine/code/text-writer.js';
import { Rope } from '../../source/engine/document/rope.js';

/** The lines that `disasm` prints for a program's code, less the headings of sections. */
export async function listedLines(program: Program, bytes: Uint8Array, form: 'text' | 'json' = 'text') {
  let text = '';
  const out = new ByteBuffer((chunk) => void (text += Buffer.from(chunk).toString()));
  const writer = form === 'json' ? jsonWriter(program, out) : new TextWriter(program, out);
  for (const part of program.code) await listInstructions(program, Rope.of(bytes), part, writer, new Job());
  out.flush();
  return text.split('\n').filter(Boolean);
}

export const listedRecords = async (program: Program, bytes: Uint8Array) =>
  (await listedLines(program, bytes, 'json')).map((line) => JSON.parse(line));
