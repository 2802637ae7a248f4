import type { Field } from './fields/field.js';
import { toInteger } from './language/operators.js';
import { structureStart } from './language/scope.js';

export function isLink({ spec, shape }: Field): boolean {
  return shape !== 'array' && (spec.jump ?? spec.link) !== undefined;
}

/** The document offset that a link leads to. It may lie outside the document. */
export function linkTarget(field: Field): bigint {
  const { tree, spec } = field;
  if (spec.link) return tree.origin + toInteger(spec.link.evaluate(field.scope(true)));
  const { anchor, step } = spec.jump!;
  const anchors = {
    dataStart: 0n,
    dataEnd: tree.content.size - 1n,
    field: tree.origin + BigInt(field.offset),
    structure: tree.origin + BigInt(structureStart(field.place)),
  };
  return (typeof anchor === 'bigint' ? anchor : anchors[anchor]) + toInteger(field) * step;
}
