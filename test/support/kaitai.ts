import { Rope } from '../../source/engine/document/rope.js';
import { compileTemplate } from '../../source/engine/templates/compile-template.js';
import { FieldTree } from '../../source/engine/templates/tree.js';
import { hex } from './scratch.js';
import { report } from './templates.js';

/** A whole file, whose first line is its `meta`. */
export const ksy = (body: string, meta = 'endian: le, encoding: UTF-8') =>
  `meta: { id: test, ${meta} }\n${body.replace(/^\n/, '').replace(new RegExp(`^${/^\n?( *)/.exec(body)[1]}`, 'gm'), '')}\n`;

export const compileKsy = (text: string) => compileTemplate({ name: 'test.ksy', path: 'test.ksy', text });

export function kaitaiTree(body: string, data: string | Uint8Array | Rope = '', meta?: string) {
  const content = data instanceof Rope ? data : Rope.of(typeof data === 'string' ? hex(data) : data);
  return new FieldTree(compileKsy(ksy(body, meta)), content);
}

export const kaitaiReport = (...given: Parameters<typeof kaitaiTree>) => report(kaitaiTree(...given));
