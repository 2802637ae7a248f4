// Finds the faults of an expression that no data could put right. What it cannot know is left to evaluation.
import { HexinkError } from '../../base/errors.js';
import { didYouMean } from '../../base/text/did-you-mean.js';
import { quoted } from '../../base/text/format.js';

import type { Declared, KaitaiType } from './declarations.js';
import { parseKaitai, type KaitaiNode, type KaitaiSyntax } from './grammar.js';
import {
  BOOLEAN,
  BYTES,
  combined,
  enumOf,
  FLOAT,
  INTEGER,
  isNumeric,
  kindOfParent,
  kindOfStored,
  kindOfType,
  STREAM,
  STRING,
  UNKNOWN,
  type Kind,
} from './kinds.js';
import { METHODS } from './methods.js';
import type { YamlNode } from './yaml-file.js';

/** Where an expression stands. */
export interface Context {
  readonly owner: KaitaiType;
  /** The attribute that it belongs to. */
  readonly name?: string;
  readonly hasIndex?: boolean;
  /** What `_` is, where it has a meaning. */
  readonly current?: Kind;
}

const NOUNS = {
  integer: 'an integer',
  float: 'a float',
  boolean: 'true or false',
  string: 'a string',
  bytes: 'bytes',
  stream: 'a stream',
  structure: 'a structure',
  list: 'a list',
  unknown: 'a value',
};
const LONGEST_CHAIN_CHECKED = 128;
const COMPARISONS = ['==', '!=', '<', '<=', '>', '>='];
const ARITHMETIC = ['+', '-', '*', '/', '%'];

export function expectKind(kind: Kind, ...wanted: Kind['is'][]): void {
  if (kind.is !== 'unknown' && !wanted.includes(kind.is))
    throw new HexinkError(`expected ${NOUNS[wanted[0]!]}, not ${NOUNS[kind.is]}`);
}

export function expectComparable(a: Kind, b: Kind): void {
  const family = (kind: Kind): string =>
    isNumeric(kind) ? 'number' : kind.is === 'list' ? 'bytes' : kind.is;
  if (a.is !== 'unknown' && b.is !== 'unknown' && family(a) !== family(b))
    throw new HexinkError(`cannot compare ${NOUNS[a.is]} with ${NOUNS[b.is]}`);
}

/** A list that YAML has read as one is taken for the expression that it spells. */
export function textOfExpression(node: YamlNode): string {
  if (node.isList) return `[${node.items.map(textOfExpression).join(', ')}]`;
  return /^(True|TRUE|False|FALSE)$/.test(node.text) ? node.text.toLowerCase() : node.text;
}

/** Only a list of numbers from 0 to 255, all written out, is bytes. */
export const spellsBytes = (items: readonly KaitaiSyntax[]): boolean =>
  items.length > 0 &&
  items.every(
    (item) =>
      item.kind === 'own' &&
      item.node.kind === 'literal' &&
      typeof item.node.value === 'bigint' &&
      item.node.value < 256n,
  );

const valueKinds = new WeakMap<Declared, Kind>();
/** The value instances whose kinds are being worked out, and whether each surely needs the next. */
const underWay: { readonly declared: Declared; isSure: boolean }[] = [];

export function kindOfDeclared(declared: Declared, owner: KaitaiType): Kind {
  const { node, name } = declared;
  const known = valueKinds.get(declared);
  if (known) return known;
  const value = declared.role === 'instance' ? node.get('value') : undefined;
  let kind: Kind;
  if (value) {
    const start = underWay.findIndex((step) => step.declared === declared);
    const cycle = start < 0 ? [] : underWay.slice(start);
    if (cycle.length > 0 && cycle.every(({ isSure }) => isSure))
      throw value.error(
        `the instances form a cycle: ${[...cycle.map((step) => step.declared.name), name].join(', ')}`,
      );
    if (cycle.length > 0 || underWay.length >= LONGEST_CHAIN_CHECKED) return UNKNOWN;
    const table = enumOf(node, owner);
    underWay.push({ declared, isSure: false });
    try {
      kind = value.within(() =>
        new Checker({ owner, name }, node.get('if') === undefined).kindOf(
          parseKaitai(textOfExpression(value)),
        ),
      );
    } finally {
      underWay.pop();
    }
    if (table) kind = { is: 'integer', table };
  } else kind = kindOfStored(declared, owner);
  valueKinds.set(declared, kind);
  return kind;
}

export class Checker {
  /** It may differ from one element of a repeat to the next. */
  varies = false;
  readsPosition = false;
  /** It can be evaluated with no data. */
  isConstant = true;
  /** The divisions that are of floats by their types, even where both values turn out to be integers. */
  readonly floatDivisions = new Set<KaitaiSyntax>();

  constructor(
    private readonly context: Context,
    /** What is being looked at is evaluated whatever the data holds. */
    private isSure: boolean = false,
  ) {}

  kindOf(syntax: KaitaiSyntax): Kind {
    switch (syntax.kind) {
      case 'own':
        return this.kindOfNode(syntax.node);
      case 'unary': {
        const kind = this.expect(
          syntax.operand,
          'integer',
          ...(syntax.operator === '~' ? [] : ['float' as const]),
        );
        return kind.is === 'integer' ? INTEGER : kind;
      }
      case 'binary': {
        const kind = this.kindOfBinary(syntax.operator, syntax.left, syntax.right);
        if (syntax.operator === '/' && kind.is === 'float') this.floatDivisions.add(syntax);
        return kind;
      }
      case 'conditional':
        this.expect(syntax.condition, 'boolean');
        return this.perhaps(() => combined(this.kindOf(syntax.ifTrue), this.kindOf(syntax.ifFalse)));
    }
  }

  private perhaps(work: () => Kind): Kind {
    const { isSure } = this;
    this.isSure = false;
    const kind = work();
    this.isSure = isSure;
    return kind;
  }

  private expect(syntax: KaitaiSyntax, ...wanted: Kind['is'][]): Kind {
    const kind = this.kindOf(syntax);
    expectKind(kind, ...wanted);
    return kind;
  }

  private kindOfBinary(operator: string, left: KaitaiSyntax, right: KaitaiSyntax): Kind {
    if (operator === 'and' || operator === 'or') {
      this.expect(left, 'boolean');
      this.perhaps(() => this.expect(right, 'boolean'));
      return BOOLEAN;
    }
    const kinds = [this.kindOf(left), this.kindOf(right)] as const;
    if (COMPARISONS.includes(operator)) {
      expectComparable(...kinds);
      return BOOLEAN;
    }
    const isJoin = operator === '+' && kinds.some(({ is }) => is === 'string');
    const wanted: Kind['is'][] = isJoin
      ? ['string']
      : ARITHMETIC.includes(operator)
        ? ['integer', 'float']
        : ['integer'];
    for (const kind of kinds) expectKind(kind, ...wanted);
    if (isJoin) return STRING;
    if (kinds.some(({ is }) => is === 'float')) return FLOAT;
    return kinds.some(({ is }) => is === 'unknown') ? UNKNOWN : INTEGER;
  }

  private kindOfNode(node: KaitaiNode): Kind {
    const { owner } = this.context;
    switch (node.kind) {
      case 'literal':
        return { bigint: INTEGER, number: FLOAT, boolean: BOOLEAN }[typeof node.value as string] ?? STRING;
      case 'name':
        this.isConstant = false;
        return this.kindOfName(node.name);
      case 'enum':
        return { is: 'integer', table: owner.findLabel(node.path)[0] };
      case 'list': {
        const kinds = node.items.map((item) => this.kindOf(item));
        return spellsBytes(node.items)
          ? BYTES
          : { is: 'list', of: kinds.length > 0 ? kinds.reduce(combined) : UNKNOWN };
      }
      case 'format':
        for (const item of node.items) this.kindOf(item);
        return STRING;
      case 'not':
        this.expect(node.operand, 'boolean');
        return BOOLEAN;
      case 'sizeof':
        this.isConstant = false;
        kindOfType(node.type, owner);
        return INTEGER;
      case 'member':
        return this.kindOfMember(this.kindOf(node.owner), node.name, node.operands);
      case 'element': {
        const kind = this.expect(node.owner, 'list', 'bytes');
        this.expect(node.index, 'integer');
        return kind.is === 'list' ? kind.of : kind.is === 'bytes' ? INTEGER : UNKNOWN;
      }
      case 'cast':
        this.kindOf(node.owner);
        return kindOfType(node.type, owner);
    }
  }

  private kindOfName(name: string): Kind {
    const { owner, hasIndex, current } = this.context;
    if (name === '_index' && !hasIndex) throw new HexinkError('_index has a meaning only in a repeat');
    if (name === '_' && !current) throw new HexinkError('_ has a meaning only in repeat-until and valid');
    this.varies ||= name === '_index' || name === this.context.name;
    return name === '_index'
      ? INTEGER
      : name === '_'
        ? current!
        : this.kindInStructure(owner, name, this.isSure);
  }

  private kindInStructure(type: KaitaiType | undefined, name: string, isSure: boolean): Kind {
    if (name === '_io') return STREAM;
    if (name === '_sizeof') return INTEGER;
    if (name === '_is_le') return BOOLEAN;
    if (!type) return UNKNOWN;
    if (name === '_root') return { is: 'structure', type: type.root };
    if (name === '_parent') return kindOfParent(type);
    const declared = type.names.get(name);
    if (!declared)
      throw new HexinkError(
        `${type.name} has no field ${quoted(name)}${didYouMean(name, type.names.keys())}`,
      );
    if (underWay.length > 0) underWay.at(-1)!.isSure = isSure;
    return kindOfDeclared(declared, type);
  }

  private kindOfMember(owner: Kind, name: string, operands: readonly KaitaiSyntax[]): Kind {
    const given = operands.map((operand) => this.kindOf(operand));
    const isPosition =
      (name === 'pos' || name === 'eof') && (owner.is === 'stream' || owner.is === 'unknown');
    this.isConstant &&= name === 'to_i';
    this.readsPosition ||= isPosition;
    this.varies ||= isPosition || name === this.context.name;
    if (name === '_sizeof') return INTEGER;
    if (owner.is === 'unknown') return name === '_io' ? STREAM : UNKNOWN;
    if (owner.is === 'structure' && operands.length === 0)
      return this.kindInStructure(owner.type, name, false);
    const methods = METHODS[owner.is];
    const method = methods.get(name);
    if (!method)
      throw new HexinkError(
        `${NOUNS[owner.is]} has no method ${quoted(name)}${didYouMean(name, methods.keys())}`,
      );
    const { takes = [], least = takes.length, gives } = method;
    if (given.length < least || given.length > takes.length)
      throw new HexinkError(`${name} takes ${takes.length}, not ${given.length} values`);
    given.forEach((kind, index) => expectKind(kind, takes[index]!));
    return gives === 'element' ? (owner.is === 'list' ? owner.of : INTEGER) : { is: gives };
  }
}
