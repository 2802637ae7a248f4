// What sort of value a name has, as far as that is known before any data is seen.
import { memoize } from '../../base/memoize.js';
import type { Declared, KaitaiEnum, KaitaiFiles, KaitaiType } from './declarations.js';
import { parseCall, parseTypeName, type TypeName } from './grammar.js';
import { findPrimitive } from './primitives.js';
import type { YamlNode } from './yaml-file.js';

export type Kind =
  | { readonly is: 'float' | 'boolean' | 'string' | 'bytes' | 'stream' | 'unknown' }
  | { readonly is: 'integer'; readonly table?: KaitaiEnum }
  | { readonly is: 'structure'; readonly type?: KaitaiType }
  | { readonly is: 'list'; readonly of: Kind };

export const UNKNOWN: Kind = { is: 'unknown' };
export const INTEGER: Kind = { is: 'integer' };
export const FLOAT: Kind = { is: 'float' };
export const BOOLEAN: Kind = { is: 'boolean' };
export const STRING: Kind = { is: 'string' };
export const BYTES: Kind = { is: 'bytes' };
export const STREAM: Kind = { is: 'stream' };

const NAMED = new Map<string, Kind>([
  ['bool', BOOLEAN],
  ['str', STRING],
  ['strz', STRING],
  ['bytes', BYTES],
  ['io', STREAM],
  ['struct', { is: 'structure' }],
  ['any', UNKNOWN],
]);

export const isNumeric = ({ is }: Kind): boolean => is === 'integer' || is === 'float';

/** What a value is that may be either. */
export function combined(a: Kind, b: Kind): Kind {
  if (a.is === 'integer' && b.is === 'integer') return a.table === b.table ? a : INTEGER;
  if (a.is === 'structure' && b.is === 'structure') return a.type === b.type ? a : { is: 'structure' };
  if (a.is === 'list' && b.is === 'list') return { is: 'list', of: combined(a.of, b.of) };
  return a.is === b.is ? a : isNumeric(a) && isNumeric(b) ? FLOAT : UNKNOWN;
}

/** Of a type as a cast or a parameter names it. */
export function kindOfType({ path, isList }: TypeName, owner: KaitaiType): Kind {
  if (isList) return { is: 'list', of: kindOfType({ path, isList: false }, owner) };
  const name = path.join('::');
  const primitive = findPrimitive(name);
  if (primitive?.kind === 'bitstream' && primitive.isFlag) return BOOLEAN;
  if (primitive) return primitive.kind === 'decoded' ? FLOAT : INTEGER;
  return NAMED.get(name) ?? { is: 'structure', type: owner.findType(path) };
}

/** The types that an attribute can have: one, or the cases of its switch. */
function typeNodesOf(node: YamlNode): YamlNode[] {
  const type = node.get('type');
  return type?.isMap ? type.need('cases').entries.map(([, item]) => item) : type ? [type] : [];
}

export const isBuiltIn = (name: string): boolean =>
  name === 'str' || name === 'strz' || findPrimitive(name) !== undefined;

function kindOfUse(node: YamlNode, owner: KaitaiType): Kind {
  return node.within(() => {
    const { path } = parseCall(node.text);
    return isBuiltIn(node.text)
      ? kindOfType({ path, isList: false }, owner)
      : { is: 'structure', type: owner.findType(path) };
  });
}

export function enumOf(node: YamlNode, owner: KaitaiType): KaitaiEnum | undefined {
  const written = node.get('enum');
  return written?.within(() => owner.findEnum(parseTypeName(written.text).path));
}

/** Of an attribute that is read from the data, or of each of its elements. */
export function kindOfElement(node: YamlNode, owner: KaitaiType): Kind {
  const table = enumOf(node, owner);
  if (table) return { is: 'integer', table };
  const kinds = typeNodesOf(node).map((type) => kindOfUse(type, owner));
  const mayBeBytes = node.get('type')?.isMap && (node.get('size') ?? node.get('size-eos'));
  return kinds.length === 0 ? BYTES : mayBeBytes ? UNKNOWN : kinds.reduce(combined);
}

/** Of a parameter, or of an attribute that is read from the data. */
export function kindOfStored({ role, node }: Declared, owner: KaitaiType): Kind {
  if (role !== 'parameter')
    return node.get('repeat') ? { is: 'list', of: kindOfElement(node, owner) } : kindOfElement(node, owner);
  const type = node.get('type');
  const kind = type?.within(() => kindOfType(parseTypeName(type.text), owner)) ?? BYTES;
  const table = enumOf(node, owner);
  return !table
    ? kind
    : kind.is === 'list'
      ? { is: 'list', of: { is: 'integer', table } }
      : { is: 'integer', table };
}

/** For each type, what holds it. Undefined stands for a parent that an expression gives. */
const holdersIn = memoize((files: KaitaiFiles): Map<KaitaiType, Set<KaitaiType | undefined>> => {
  const holders = new Map<KaitaiType, Set<KaitaiType | undefined>>();
  for (const owner of files.roots.flatMap(({ all }) => all)) {
    for (const { role, node } of owner.names.values()) {
      if (role === 'parameter' || node.get('parent')?.text === 'false') continue;
      for (const kind of typeNodesOf(node).map((type) => kindOfUse(type, owner)))
        if (kind.is === 'structure')
          holders.set(
            kind.type!,
            (holders.get(kind.type!) ?? new Set<KaitaiType | undefined>()).add(
              node.get('parent') ? undefined : owner,
            ),
          );
    }
  }
  return holders;
});

export function kindOfParent(type: KaitaiType): Kind {
  const [only, ...others] = type.outer ? (holdersIn(type.files).get(type) ?? []) : [];
  return { is: 'structure', type: others.length === 0 ? only : undefined };
}
