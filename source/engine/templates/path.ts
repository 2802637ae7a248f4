import { HexinkError, NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { didYouMean } from '../base/text/did-you-mean.js';
import { counted, quoted } from '../base/text/format.js';
import { labelOf } from './describe.js';
import { computedField, referent } from './fields/computed-field.js';
import type { Field } from './model/field.js';
import { constantOf } from './language/expression.js';
import { integerLiteral } from './language/grammar.js';
import { COMPUTED } from './language/leaf-types.js';
import { isStruct } from './language/scope.js';
import { fieldSpec } from './language/spec.js';
import { SURVEY_LIMIT } from './limits.js';
import { faultAt, pathOf } from './path-of.js';
import type { FieldTree } from './tree.js';
import { walker } from './walk.js';

/** The path names no field of this template. */
class UnknownField extends HexinkError {}

/** The child indices that lead to a field. Unlike the field, they stay good across edits. */
export function routeOf({ parent, place }: Field): number[] {
  return parent ? [...routeOf(parent), place.index] : [];
}

/** As far along a route as the tree goes. */
export function followRoute(tree: FieldTree, route: readonly number[]): Field {
  let field = tree.root;
  for (const index of route) {
    const child = field.child(index);
    if (!child) break;
    field = child;
  }
  return field;
}

const childrenOf = (field: Field): Field[] =>
  Array.from({ length: field.count }, (_, index) => field.child(index)!);

/** A field that is missing because the data broke off is a negative answer, not a slip of the user's. */
function missing(parent: Field, cause: string): HexinkError {
  for (let last: Field | undefined = parent; last; last = last.child(last.count - 1)) {
    if (last.problem) return new NegativeAnswer(faultAt(last, last.problem));
    if (last.count === 0 || (last !== parent && !last.stops)) break;
  }
  return new UnknownField(cause);
}

/** `[2]`, `[-1]` for the last, or `[.text]` for the first with that label. */
async function findElement(array: Field, key: string, job: Job): Promise<Field> {
  const { tree } = array;
  const number = integerLiteral(key);
  let found: Field | undefined;
  const search = walker(array, {
    enter(element) {
      if (labelOf(element) !== key) return false;
      found = element;
      return 'stop';
    },
  });
  return tree.evaluate(job, () => {
    if (number === undefined) search();
    else if (number >= 0n) found = array.element(Number(number));
    else if (-number <= array.count) found = array.child(array.count + Number(number));
    if (found) return found;
    throw missing(
      array,
      `${pathOf(array)} has no element [${key}]; it has ${counted(array.count, 'element')}`,
    );
  });
}

/** What a structure was given has no row in the tree, but a path can name it. */
function argumentOf(parent: Field, name: string): Field | undefined {
  const value = isStruct(parent) ? parent.arguments?.[parent.type.parameters.indexOf(name)] : undefined;
  if (value === undefined || !isStruct(parent)) return undefined;
  return computedField(
    fieldSpec({ name, type: COMPUTED, value: constantOf(value) }),
    parent.firstPlace,
    value,
  );
}

/** A name may itself hold dots and brackets, so the path is matched against the names that there are. */
function findMember(parent: Field, path: string): Field {
  const endsAfter = (name: string): boolean => /^($|[.[])/.test(path.slice(name.length));
  const [name = ''] = path.split(/[.[]/, 1);
  const plain = parent.member(name) ?? argumentOf(parent, name);
  if (plain && (referent(plain).shape !== 'leaf' || plain.count > 0 || plain.problem || name === path))
    return plain;
  const children = childrenOf(parent).sort((a, b) => b.name.length - a.name.length);
  const fitting = children.filter((child) => endsAfter(child.name));
  const found =
    fitting.find((child) => path.startsWith(child.name)) ??
    fitting.find((child) => path.toLowerCase().startsWith(child.name.toLowerCase()));
  if (found) return found;
  const hint = didYouMean(
    name,
    children.map((child) => child.name),
  );
  throw missing(parent, `${pathOf(parent) || parent.name} has no field ${quoted(name)}${hint}`);
}

async function descend(from: Field, path: string, job: Job): Promise<Field> {
  let field = from;
  for (let rest = path; rest !== ''; rest = rest.replace(/^\./, '')) {
    const parent = referent(field);
    const element = parent.shape === 'array' && (/^\[([^\]]*)\]/.exec(rest) ?? /^(\d+)/.exec(rest));
    if (element) field = await findElement(parent, element[1]!.trim(), job);
    else if (parent.shape !== 'array') field = await from.tree.evaluate(job, () => findMember(parent, rest));
    else throw new UnknownField(`${pathOf(parent)} is an array; write ${pathOf(parent)}[0].${rest}`);
    rest = rest.slice(element ? element[0].length : field.name.length);
  }
  return referent(field);
}

/** Up to two fields of this name, from those near the start of the tree. */
async function fieldsNamed(root: Field, name: string, withOverlays: boolean, job: Job): Promise<Field[]> {
  const found: Field[] = [];
  let visited = 0;
  const enter = (field: Field): boolean | 'stop' => {
    if (!withOverlays && field.spec.over !== undefined) return false;
    if (field.name === name) found.push(field);
    return found.length > 1 || ++visited > SURVEY_LIMIT ? 'stop' : true;
  };
  await root.tree.evaluate(job, walker(root, { enter }));
  return found;
}

/** A path may also start at any field whose name no other has. One in an overlay gives way to any other. */
export async function findField(tree: FieldTree, path: string, job: Job): Promise<Field> {
  if (path === '') throw new HexinkError('the path is empty');
  const root = await tree.evaluate(job, () => tree.root);
  try {
    await tree.evaluate(job, () => findMember(root, path));
  } catch (error) {
    if (!(error instanceof UnknownField || error instanceof NegativeAnswer)) throw error;
    const [name = ''] = path.split(/[.[]/, 1);
    const plain = await fieldsNamed(root, name, false, job);
    const [first, second] = plain.length > 0 ? plain : await fieldsNamed(root, name, true, job);
    if (!first) throw error;
    if (second) throw new HexinkError(`${quoted(name)} could be ${pathOf(first)} or ${pathOf(second)}`);
    return descend(first, path.slice(name.length).replace(/^\./, ''), job);
  }
  return descend(root, path, job);
}

/** From the first of the trees that has the path. If none has, the failure is that of the first. */
export async function findFieldInAny(trees: readonly FieldTree[], path: string, job: Job): Promise<Field> {
  let firstFailure: UnknownField | undefined;
  for (const tree of trees) {
    try {
      return await findField(tree, path, job);
    } catch (error) {
      if (!(error instanceof UnknownField)) throw error;
      firstFailure ??= error;
    }
  }
  throw firstFailure!;
}
