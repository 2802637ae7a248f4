// Reading with a shipped template, whether or not it would recognise the bytes.
import { Rope } from '../../source/engine/document/rope.js';
import { FieldTree } from '../../source/engine/templates/tree.js';
import { library, report } from './templates.js';

export const reportAs = (name: string, bytes: Uint8Array) =>
  report(new FieldTree(library.get(name).template, Rope.of(bytes)));

/** The lengths to which the bytes can be cut without a fault. */
export async function cleanCuts(name: string, bytes: Uint8Array) {
  const lengths: number[] = [];
  for (let length = 0; length < bytes.length; length++)
    if (!(await reportAs(name, bytes.subarray(0, length))).error) lengths.push(length);
  return lengths;
}
