import { HexinkError } from '../base/errors.js';
import { referent } from './fields/computed-field.js';
import type { Field } from './model/field.js';
import { toInteger } from './language/operators.js';
import { structureStart } from './language/scope.js';

export function isLink(field: Field): boolean {
  const { spec, shape } = field;
  return (shape !== 'array' && (spec.jump ?? spec.link) !== undefined) || referent(field) !== field;
}

/** The document offset that a link leads to. It may lie outside the document. */
export function linkTarget(field: Field): bigint {
  const { tree, spec, stream } = field;
  if (referent(field) !== field) return tree.offsetOf(referent(field));
  if (stream.decodedFrom)
    throw new HexinkError(`${field.name} points into decoded data, which is not in the file`);
  if (spec.link) return tree.origin + BigInt(stream.start) + toInteger(spec.link.evaluate(field.scope(true)));
  const { anchor, step } = spec.jump!;
  const anchors = {
    dataStart: 0n,
    dataEnd: tree.content.size - 1n,
    field: tree.origin + BigInt(field.offset),
    structure: tree.origin + BigInt(structureStart(field.place)),
  };
  return (typeof anchor === 'bigint' ? anchor : anchors[anchor]) + toInteger(field) * step;
}
