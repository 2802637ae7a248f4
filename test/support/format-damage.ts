// Reading harmed copies of a file by a template that is named, since they may no longer be recognised.
import { Rope } from '../../source/engine/document/rope.js';
import { FieldTree } from '../../source/engine/templates/tree.js';
import { hex } from './scratch.js';
import { library, report } from './templates.js';

export const treeAs = (name: string, bytes: Uint8Array) =>
  new FieldTree(library.get(name).template, Rope.of(bytes));

export const reportAs = (name: string, bytes: Uint8Array) => report(treeAs(name, bytes));

export function patched(bytes: Uint8Array, offset: number, digits: string) {
  const copy = Buffer.from(bytes);
  copy.set(hex(digits), offset);
  return copy;
}

/** The lengths, rising, to which the file can be cut with no error. Every `step`th is tried, from one byte short. */
export async function cleanCuts(name: string, bytes: Uint8Array, step = 1) {
  const clean: number[] = [];
  for (let length = bytes.length - 1; length >= 0; length -= step)
    if (!(await reportAs(name, bytes.subarray(0, length))).error) clean.unshift(length);
  return clean;
}
