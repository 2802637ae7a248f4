import { wrap, type Line } from '../cells/line.js';
import type { TextField } from './text-field.js';

/** What Tab would complete a field to, by the last part of each. */
export function candidateLines(field: TextField, width: number, separator: RegExp = /\/(?=.)/): Line[] {
  const names = field.candidates
    .slice(0, 100)
    .map((candidate) => candidate.trimEnd().split(separator).at(-1));
  return wrap(names.join('  '), width).map((text) => ({ text, style: 'muted' }));
}
