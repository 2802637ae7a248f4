import type { Field } from './model/field.js';

/** `header.sections[2].size`; empty for the root. */
export function pathOf(field: Field): string {
  const { parent, name } = field;
  if (!parent) return '';
  return parent.parent ? `${pathOf(parent)}${field.isElement ? '' : '.'}${name}` : name;
}

/** For a message: the path, less its middle if recursion has made it long, and then the cause. */
export function faultAt(field: Field, cause: string): string {
  const steps = pathOf(field).split('.');
  const path =
    steps.length > 12 ? `${steps.slice(0, 4).join('.')}...${steps.slice(-4).join('.')}` : steps.join('.');
  return path ? `${path}: ${cause}` : cause;
}
