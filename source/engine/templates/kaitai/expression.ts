// Kaitai's expressions as closures. Nothing in them is ever run as code.

import { compileTree, type Compile } from '../../base/expression/compile.js';
import type { Evaluate } from '../../base/expression/syntax.js';
import { Field } from '../model/field.js';
import type { StructField } from '../fields/struct-field.js';
import { DataMismatch, mismatch } from '../interruptions.js';
import { constantOf, expressionOf, type Expression } from '../language/expression.js';
import { holderOf, isStruct, type Scope } from '../language/scope.js';
import { ByteString, type Value } from '../model/values.js';
import { Checker, expectKind, spellsBytes, textOfExpression, type Context } from './check.js';
import type { KaitaiType } from './declarations.js';
import { parseKaitai, type KaitaiNode, type KaitaiSyntax, type TypeName } from './grammar.js';
import { kindOfType, type Kind } from './kinds.js';
import { memberReader } from './members.js';
import { callMethod, elementOf } from './methods.js';
import { asBytes, asInteger, asText, asTruth, FLOAT_DIVISION, joined, OPERATORS } from './operators.js';
import { findPrimitive } from './primitives.js';
import type { YamlNode } from './yaml-file.js';

type Closure = Evaluate<Scope, Value>;
type CompileTree = Compile<KaitaiNode, Scope, Value>;

export interface KaitaiExpression {
  readonly expression: Expression;
  readonly kind: Kind;
  readonly readsPosition: boolean;
  /** Set if no data can change it. */
  readonly constant?: Value;
}

const NO_OPERANDS: readonly Value[] = [];

const worthOf = (value: Value): Value => (value instanceof Field ? value.worth : value);

function compileName(name: string): Closure {
  if (name === '_') return ({ self }) => self!;
  if (name === '_index') return ({ index }) => BigInt(index);
  const read = memberReader(name);
  return (scope) => read(holderOf(scope) as StructField, scope);
}

/** A name or a member as the field that it is. Anything else gives its value. */
function compileUnread(syntax: KaitaiSyntax, compile: CompileTree): Closure {
  const node = syntax.kind === 'own' ? syntax.node : undefined;
  if (node?.kind === 'name') return compileName(node.name);
  if (node?.kind !== 'member') return compile(syntax);
  if (node.name === '_sizeof') {
    const measured = compileUnread(node.owner, compile);
    return (scope) => {
      const value = measured(scope);
      return BigInt(value instanceof Field ? value.size : asBytes(value).length);
    };
  }
  const [owner, name, read] = [compile(node.owner), node.name, memberReader(node.name)];
  const operands = node.operands.map(compile);
  return (scope) => {
    const value = owner(scope);
    if (value instanceof Field && isStruct(value)) return read(value, scope);
    return callMethod(
      value,
      name,
      scope,
      operands.length > 0 ? operands.map((operand) => operand(scope)) : NO_OPERANDS,
    );
  };
}

/** A cast changes a value only between bytes and lists, and between integers and floats. */
function compileCast(operand: Closure, { is }: Kind): Closure {
  return (scope) => {
    const value = operand(scope);
    if (is === 'bytes' && value !== null) return asBytes(value);
    if (is === 'list' && value instanceof ByteString) return Array.from(value.whole(), BigInt);
    if (is === 'float' && typeof value === 'bigint') return Number(value);
    return is === 'integer' && typeof value === 'number'
      ? callMethod(value, 'to_i', scope, NO_OPERANDS)
      : value;
  };
}

/** The size of a structure is known only once all types are linked. */
function compileSizeOf({ path }: TypeName, inBits: boolean, owner: KaitaiType): Closure {
  const type = findPrimitive(path.join('::')) ?? owner.findType(path).struct;
  return () => {
    const size = type.size ?? mismatch(`the size of ${type.name} depends on the data`);
    return BigInt(inBits ? size * 8 : Math.ceil(size));
  };
}

function compileNode(node: KaitaiNode, compile: CompileTree, owner: KaitaiType): Closure {
  switch (node.kind) {
    case 'literal':
    case 'enum':
      return constantOf(node.kind === 'enum' ? owner.findLabel(node.path)[1] : node.value).evaluate;
    case 'name':
    case 'member': {
      const unread = compileUnread({ kind: 'own', node }, compile);
      return (scope) => worthOf(unread(scope));
    }
    case 'list': {
      const items = node.items.map(compile);
      const list: Closure = (scope) => items.map((item) => item(scope));
      return spellsBytes(node.items) ? constantOf(asBytes(list(undefined as never))).evaluate : list;
    }
    case 'format': {
      const items = node.items.map(compile);
      return (scope) =>
        items.reduce(
          (text, item) => joined(text, asText(callMethod(item(scope), 'to_s', scope, NO_OPERANDS))),
          '',
        );
    }
    case 'not': {
      const operand = compile(node.operand);
      return (scope) => !asTruth(operand(scope));
    }
    case 'sizeof':
      return compileSizeOf(node.type, node.inBits, owner);
    case 'element': {
      const [sequence, index] = [compile(node.owner), compile(node.index)];
      return (scope) => elementOf(sequence(scope), Number(asInteger(index(scope))));
    }
    case 'cast':
      return compileCast(compile(node.owner), kindOfType(node.type, owner));
  }
}

/** Undefined if it fails: it then does so where it is used. */
function folded(evaluate: Closure): Value | undefined {
  try {
    return evaluate(undefined as never);
  } catch (error) {
    if (error instanceof DataMismatch) return undefined;
    throw error;
  }
}

export function compileSyntax(
  syntax: KaitaiSyntax,
  context: Context,
  ...wanted: Kind['is'][]
): KaitaiExpression {
  const checker = new Checker(context);
  const kind = checker.kindOf(syntax);
  if (wanted.length > 0) expectKind(kind, ...wanted);
  const evaluate = compileTree(
    syntax,
    OPERATORS,
    (node, compile) => compileNode(node, compile, context.owner),
    (tree) => (checker.floatDivisions.has(tree) ? FLOAT_DIVISION : undefined),
  );
  const constant = checker.isConstant ? folded(evaluate) : undefined;
  const expression = constant === undefined ? expressionOf(evaluate, checker.varies) : constantOf(constant);
  return { expression, kind, readsPosition: checker.readsPosition, constant };
}

/** `wanted` is what it may give, if not anything. */
export function compileExpression(
  node: YamlNode,
  context: Context,
  ...wanted: Kind['is'][]
): KaitaiExpression {
  return node.within(() => compileSyntax(parseKaitai(textOfExpression(node)), context, ...wanted));
}
