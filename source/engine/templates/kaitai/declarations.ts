// The types, enums and names that a .ksy file declares, and how a name finds one.
import { HexinkError } from '../../base/errors.js';
import { didYouMean } from '../../base/text/did-you-mean.js';
import { quoted } from '../../base/text/format.js';
import type { Linker } from '../language/linker.js';
import type { StructType } from '../language/spec.js';
import { integerIn } from './grammar.js';
import type { YamlNode } from './yaml-file.js';

const TYPE_KEYS = ['meta', 'doc', 'doc-ref', 'to-string', 'params', 'seq', 'instances', 'types', 'enums'];
const META_KEYS = [
  ...['id', 'title', 'application', 'file-extension', 'xref', 'tags', 'license', 'imports'],
  ...[
    'encoding',
    'endian',
    'bit-endian',
    'ks-version',
    'ks-debug',
    'ks-opaque-types',
    'ks-zero-copy-substream',
  ],
];

export interface KaitaiEnum {
  readonly name: string;
  /** By the value in decimal. */
  readonly labels: ReadonlyMap<string, string>;
  readonly values: ReadonlyMap<string, bigint>;
}

/** What an expression can name in a type. */
export interface Declared {
  readonly name: string;
  readonly role: 'parameter' | 'field' | 'instance';
  /** Among those of its role. */
  readonly slot: number;
  readonly node: YamlNode;
}

/** The files of one template. Each can name the types of the others. */
export interface KaitaiFiles {
  readonly linker: Linker;
  readonly roots: KaitaiType[];
}

export function checkId(id: string, node: YamlNode): string {
  if (/^[a-z][a-z\d_]*$/.test(id)) return id;
  throw node.error(
    `${quoted(id)} is not an id: use lower-case letters, digits and _, and start with a letter`,
  );
}

/** On one line. */
export function docOf(node: YamlNode): string | undefined {
  const written = node.get('doc') ?? node.get('doc-ref');
  return (
    written?.oneOrMore
      .map(({ text }) => text)
      .join(' ')
      .replace(/\s+/g, ' ')
      .trim() || undefined
  );
}

function declareEnum(name: string, node: YamlNode): KaitaiEnum {
  const [labels, values] = [new Map<string, string>(), new Map<string, bigint>()];
  for (const [key, item] of node.entries) {
    const value = integerIn(key);
    if (value === undefined && key.startsWith('-')) continue;
    if (value === undefined) throw item.error(`${quoted(key)} is not an integer`);
    const written = item.isMap ? item.allowOnly(['id', 'doc', 'doc-ref']).need('id') : item;
    const label = checkId(written.text, written);
    if (labels.has(String(value))) throw item.error(`the value ${value} is there twice`);
    labels.set(String(value), label);
    if (!values.has(label)) values.set(label, value);
  }
  return { name, labels, values };
}

export class KaitaiType {
  readonly struct: StructType;
  readonly root: KaitaiType;
  readonly meta: YamlNode | undefined;
  readonly names = new Map<string, Declared>();
  readonly types = new Map<string, KaitaiType>();
  readonly enums = new Map<string, KaitaiEnum>();

  constructor(
    readonly name: string,
    readonly node: YamlNode,
    readonly files: KaitaiFiles,
    readonly outer?: KaitaiType,
  ) {
    this.root = outer?.root ?? this;
    this.meta = node.allowOnly(TYPE_KEYS).get('meta')?.allowOnly(META_KEYS);
    for (const [slot, item] of (node.get('params')?.items ?? []).entries())
      this.declare(
        checkId(item.need('id').text, item.need('id')),
        'parameter',
        slot,
        item.allowOnly(['id', 'type', 'enum', 'doc', 'doc-ref']),
      );
    const parameters = [...this.names.keys()];
    for (const [slot, item] of (node.get('seq')?.items ?? []).entries()) {
      const id = item.get('id');
      this.declare(id ? checkId(id.text, id) : `_unnamed${slot}`, 'field', slot, item);
    }
    for (const [slot, [id, item]] of this.entriesOf('instances').entries())
      this.declare(id, 'instance', slot, item);
    const unit = outer?.struct.unit ?? { id: name };
    this.struct = files.linker.declare({
      name,
      parameters,
      unit,
      isUnitRoot: !outer,
      description: docOf(node),
    });
    for (const [id, item] of this.entriesOf('enums')) this.enums.set(id, declareEnum(id, item));
    for (const [id, item] of this.entriesOf('types'))
      this.types.set(id, new KaitaiType(id, item, files, this));
  }

  /** Itself and all the types within it. */
  get all(): KaitaiType[] {
    return [this, ...[...this.types.values()].flatMap(({ all }) => all)];
  }

  /** From its own `meta`, or else that of the nearest type around it. */
  inherited(key: string): YamlNode | undefined {
    return this.meta?.get(key) ?? this.outer?.inherited(key);
  }

  findType(path: readonly string[]): KaitaiType {
    const found = this.find(path, (type) => type);
    if (found) return found;
    const name = path.join('::');
    if (this.root.meta?.get('ks-opaque-types')?.flag)
      throw new HexinkError(`${quoted(name)} is an opaque type, which needs code in a host language`);
    const known = [
      ...this.scopes.flatMap(({ types }) => [...types.keys()]),
      ...this.files.roots.map((root) => root.name),
    ];
    throw new HexinkError(`unknown type ${quoted(name)}${didYouMean(name, known)}`);
  }

  findEnum(path: readonly string[]): KaitaiEnum {
    const found = this.find(path.slice(0, -1), ({ enums }) => enums.get(path.at(-1)!));
    if (found) return found;
    const name = path.join('::');
    throw new HexinkError(
      `unknown enum ${quoted(name)}${didYouMean(
        name,
        this.scopes.flatMap(({ enums }) => [...enums.keys()]),
      )}`,
    );
  }

  /** `animal::cat`. */
  findLabel(path: readonly string[]): [table: KaitaiEnum, value: bigint] {
    const [table, label] = [this.findEnum(path.slice(0, -1)), path.at(-1)!];
    const value = table.values.get(label);
    if (value !== undefined) return [table, value];
    throw new HexinkError(
      `${table.name} has no value ${quoted(label)}${didYouMean(label, table.values.keys())}`,
    );
  }

  private get scopes(): KaitaiType[] {
    return [this, ...(this.outer?.scopes ?? [])];
  }

  /** Each step of a path is looked for in the type reached and in those around it. The first may also name a file. */
  private find<T>(path: readonly string[], pick: (type: KaitaiType) => T | undefined): T | undefined {
    const from = (start: KaitaiType, steps: readonly string[]): T | undefined => {
      const type = steps.reduce<KaitaiType | undefined>(
        (holder, step) => holder?.scopes.find(({ types }) => types.has(step))?.types.get(step),
        start,
      );
      return type && pick(type);
    };
    let found: T | undefined;
    for (const scope of this.scopes) found ??= from(scope, path);
    for (const root of found ? [] : [this.root, ...this.files.roots])
      if (root.name === path[0]) found ??= from(root, path.slice(1));
    return found;
  }

  private entriesOf(key: string): [string, YamlNode][] {
    const entries = this.node.get(key)?.entries.filter(([id]) => !id.startsWith('-')) ?? [];
    return entries.map(([id, item]) => [checkId(id, item), item]);
  }

  private declare(name: string, role: Declared['role'], slot: number, node: YamlNode): void {
    if (this.names.has(name)) throw node.error(`the id ${quoted(name)} is there twice`);
    this.names.set(name, { name, role, slot, node });
  }
}
