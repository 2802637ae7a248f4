// One entry of `seq` or `instances`, as a field of the description.
import { HexinkError } from '../../base/errors.js';
import { counted, quoted } from '../../base/text/format.js';
import { codeUnitOf, encodingNamed } from '../model/text-encoding.js';
import { constantOf, expressionOf, type Expression } from '../language/expression.js';
import { BYTES, COMPUTED, isInteger, type LeafType } from '../language/leaf-types.js';
import {
  fieldSpec,
  typesOf,
  type Decoding,
  type Delimiter,
  type FieldSpec,
  type Repetition,
  type Type,
  type TypeUse,
} from '../language/spec.js';
import { ByteString, type Value } from '../model/values.js';
import { expectComparable, kindOfDeclared, type Context } from './check.js';
import { compileChoice } from './choice.js';
import { docOf, type Declared, type KaitaiType } from './declarations.js';
import { compileExpression, compileSyntax } from './expression.js';
import { parseCall, parseKaitai } from './grammar.js';
import { kindOfElement, type Kind } from './kinds.js';
import { asBytes, asInteger } from './operators.js';
import { findPrimitive } from './primitives.js';
import { byteIn, compileValidation, contentsOf } from './validation.js';
import type { YamlNode } from './yaml-file.js';

const SHARED_KEYS = ['doc', 'doc-ref', 'if', 'enum', 'valid'];
const STORED_KEYS = [
  ...SHARED_KEYS,
  ...[
    'type',
    'contents',
    'size',
    'size-eos',
    'encoding',
    'process',
    'parent',
    'repeat',
    'repeat-expr',
    'repeat-until',
  ],
  ...['terminator', 'consume', 'include', 'eos-error', 'pad-right'],
];

const TO_THE_END = expressionOf(({ offset, limit }) => BigInt(limit - Math.ceil(offset)), true);

/** The constants that a field may hold, from which a signature is made. */
export const allowedValues = new WeakMap<FieldSpec, readonly Value[]>();

class Attribute {
  private readonly node: YamlNode;
  /** For what is evaluated once, and for what is evaluated for each element. */
  private readonly whole: Context;
  private readonly each: Context;
  private readsPosition = false;

  constructor(
    private readonly declared: Declared,
    private readonly owner: KaitaiType,
  ) {
    const { node, name } = declared;
    this.node = node;
    this.whole = { owner, name };
    this.each = { owner, name, hasIndex: node.get('repeat') !== undefined };
  }

  compile(): FieldSpec {
    const { node, declared, owner } = this;
    const isOnDemand = declared.role === 'instance';
    const isComputed = isOnDemand && node.get('value') !== undefined;
    const misplaced = isOnDemand ? undefined : (node.get('pos') ?? node.get('io') ?? node.get('value'));
    if (misplaced) throw misplaced.error('only an instance can have this key');
    node.allowOnly(
      isComputed
        ? ['value', ...SHARED_KEYS]
        : [...(isOnDemand ? ['pos', 'io', 'value'] : ['id']), ...STORED_KEYS],
    );
    const kind = isComputed ? kindOfDeclared(declared, owner) : kindOfElement(node, owner);
    const element = kind.is === 'list' ? kind.of : kind;
    const { rules, allowed } = compileValidation(node, this.each, kind);
    const spec = fieldSpec({
      name: declared.name,
      description: docOf(node),
      condition: this.expression('if', this.whole, 'boolean'),
      names: element.is === 'integer' ? element.table?.labels : undefined,
      rules: rules.length > 0 ? rules : undefined,
      ...(isComputed ? this.computed() : this.stored(kind)),
      isOnDemand,
      readsPosition: this.readsPosition,
    });
    if (allowed) allowedValues.set(spec, allowed);
    return spec;
  }

  private expression(key: string, context: Context, ...wanted: Kind['is'][]): Expression | undefined {
    const written = this.node.get(key);
    const compiled = written && compileExpression(written, context, ...wanted);
    this.readsPosition ||= compiled?.readsPosition ?? false;
    return compiled?.expression;
  }

  private computed(): Pick<FieldSpec, 'type' | 'value'> {
    const value = this.node.get('enum')
      ? this.expression('value', this.whole, 'integer')
      : this.expression('value', this.whole);
    return { type: COMPUTED, value };
  }

  private stored(kind: Kind): Pick<FieldSpec, 'type'> & Partial<FieldSpec> {
    const { node } = this;
    const written = node.get('type');
    const type = written?.isMap
      ? {
          kind: 'switch' as const,
          ...compileChoice(written, this.each, (item) => this.typeOf(item, true)),
          otherwise: BYTES,
        }
      : written
        ? this.typeOf(written, false)
        : BYTES;
    const types = typesOf(fieldSpec({ name: '', type }));
    const encoding = types.some((choice) => choice.kind === 'string') ? this.encoding() : undefined;
    const delimiter = this.delimiter(
      type.kind === 'string' && type.name === 'strz' ? new Uint8Array(codeUnitOf(encoding)) : undefined,
    );
    const size = this.size(types);
    const decoding = node.get('process')?.within(() => this.decoding(node.need('process').text));
    this.refuseMisfits(types, (size ?? delimiter?.terminator) !== undefined);
    const parent =
      node.get('parent')?.text === 'false'
        ? constantOf(null)
        : this.expression('parent', this.each, 'structure');
    return {
      type,
      size,
      encoding,
      delimiter,
      decoding,
      givenParent: parent,
      repetition: this.repetition(kind),
      isSubstream: true,
      ...this.position(),
    };
  }

  private refuseMisfits(types: readonly Type[], isBounded: boolean): void {
    const { node } = this;
    const isNumber = (type: Type): boolean => type.kind !== 'struct' && type.size !== undefined;
    const refuse = (keys: readonly string[], cause: string): void => {
      const misfit = keys.map((key) => node.get(key)).find(Boolean);
      if (misfit) throw misfit.error(cause);
    };
    if (node.get('contents')) refuse(['type'], 'a field has "contents" or a "type", not both');
    if (!types.every((type) => type.kind !== 'struct' && isInteger(type)))
      refuse(['enum'], 'only an integer can have an enum');
    if (!node.get('type')?.isMap && types.every(isNumber))
      refuse(
        ['size', 'size-eos', 'pad-right', 'process'],
        `${types[0]!.name} is a number, and cannot have this key`,
      );
    if (isBounded) return;
    refuse(['process'], 'this key needs "size", "size-eos" or "terminator"');
    if (types.some((type) => type === BYTES || type.name === 'str'))
      throw node.error('the field needs "size", "size-eos" or "terminator"');
  }

  private typeOf(written: YamlNode, isCase: boolean): Type | TypeUse {
    const name = written.text.trim();
    // Among the cases of a switch, only this one ends at a zero.
    if (name === 'str' || name === 'strz')
      return { kind: 'string', name, isExact: !(isCase && name === 'strz') };
    const primitive = findPrimitive(name);
    return written.within(() => (primitive ? this.ordered(primitive) : this.structure(name)));
  }

  private ordered(type: LeafType): LeafType {
    const { owner, node } = this;
    if (type.kind === 'bitstream') {
      const littleEndian = type.littleEndian ?? owner.inherited('bit-endian')?.oneOf(['be', 'le']) === 'le';
      return { ...type, littleEndian, isFlag: type.isFlag && !node.get('enum') };
    }
    const endian = owner.inherited('endian');
    if (type.littleEndian !== undefined || type.size === 1 || endian?.isMap) return type;
    if (!endian)
      throw new HexinkError(
        `${type.name} needs a byte order: write ${type.name}le or ${type.name}be, or give meta.endian`,
      );
    return { ...type, littleEndian: endian.oneOf(['le', 'be']) === 'le' };
  }

  private structure(text: string): Type | TypeUse {
    const { path, operands } = parseCall(text);
    const used = this.owner.findType(path);
    const { struct } = used;
    const { name, parameters } = struct;
    if (operands.length !== parameters.length)
      throw new HexinkError(
        `${name} takes ${counted(parameters.length, 'argument')}, not ${operands.length}`,
      );
    const given = operands.map((operand, index) => {
      const { kind, expression } = compileSyntax(operand, this.each);
      const wanted = kindOfDeclared(used.names.get(parameters[index]!)!, used);
      try {
        expectComparable(kind, wanted);
      } catch {
        throw new HexinkError(
          `the parameter ${parameters[index]} of ${name} is of the kind ${wanted.is}, not ${kind.is}`,
        );
      }
      return expression;
    });
    return given.length > 0 ? { kind: 'use', name, type: struct, arguments: given } : struct;
  }

  private encoding(): string {
    const written = this.node.get('encoding') ?? this.owner.inherited('encoding');
    if (!written) throw this.node.error('a string needs an "encoding", here or in meta');
    return written.within(() => encodingNamed(written.text));
  }

  private size(types: readonly Type[]): Expression | undefined {
    const { node } = this;
    const contents = node.get('contents');
    if (contents) return constantOf(BigInt(contentsOf(contents).length));
    const size = this.expression('size', this.each, 'integer');
    if (!node.get('size-eos')?.flag) {
      // A number among the cases takes its own size, so the elements may differ.
      const mayDiffer = types.some((type) => type.kind !== 'struct' && type.size !== undefined);
      return size && mayDiffer ? expressionOf(size.evaluate, true) : size;
    }
    if (size) throw node.need('size-eos').error('a field has "size" or "size-eos", not both');
    return TO_THE_END;
  }

  private delimiter(zero: Uint8Array | undefined): Delimiter | undefined {
    const { node } = this;
    const [written, padding] = [node.get('terminator'), node.get('pad-right')];
    const terminator = written ? Uint8Array.from(written.oneOrMore, byteIn) : zero;
    if (terminator?.length === 0) throw written!.error('a terminator needs at least one byte');
    if (!terminator && !padding) return undefined;
    return {
      terminator,
      includes: node.get('include')?.flag ?? false,
      consumes: node.get('consume')?.flag ?? true,
      mayBeMissing: !(node.get('eos-error')?.flag ?? true),
      padding: padding && byteIn(padding),
    };
  }

  private decoding(text: string): Decoding {
    const [name] = text.trim().split(/\s*\(/, 1);
    if (name === 'zlib') return { codec: constantOf(name) };
    if (name !== 'xor' && name !== 'rol' && name !== 'ror')
      throw new HexinkError(`${quoted(name!)} is a custom processor, which needs code in a host language`);
    const [operand, ...others] = parseCall(text).operands;
    if (!operand || others.length > 0) throw new HexinkError(`${name} takes one value`);
    const { evaluate } = compileSyntax(
      operand,
      this.each,
      'integer',
      ...(name === 'xor' ? (['bytes', 'list'] as const) : []),
    ).expression;
    const properties = expressionOf((scope) => {
      const value = evaluate(scope);
      if (name === 'xor' && typeof value !== 'bigint') return asBytes(value);
      const number = name === 'ror' ? -asInteger(value) : asInteger(value);
      return ByteString.of(Buffer.of(Number(BigInt.asUintN(name === 'xor' ? 8 : 3, number))));
    });
    return { codec: constantOf(name === 'xor' ? 'xor' : 'rotl'), properties };
  }

  private repetition(current: Kind): Repetition | undefined {
    const { node } = this;
    const way = node.get('repeat')?.oneOf(['expr', 'eos', 'until']);
    for (const other of ['expr', 'until']) {
      const written = way === other ? node.need(`repeat-${other}`) : node.get(`repeat-${other}`);
      if (written && way !== other) throw written.error(`this key needs "repeat: ${other}"`);
    }
    if (!way) return undefined;
    const count = this.expression('repeat-expr', this.whole, 'integer');
    const atLeastNone: Expression | undefined =
      count &&
      ((count.constant ?? -1) >= 0
        ? count
        : expressionOf((scope) => {
            const wanted = asInteger(count.evaluate(scope));
            return wanted < 0n ? 0n : wanted;
          }));
    const until = this.expression('repeat-until', { ...this.each, current }, 'boolean');
    return { count: atLeastNone, toEnd: way === 'eos', until, firstIndex: 0, mayBeEmpty: true };
  }

  /** An instance with no `pos` lies where its stream stands. */
  private position(): Pick<FieldSpec, 'at' | 'stream'> {
    const { node, whole } = this;
    if (this.declared.role !== 'instance') return {};
    const stream = this.expression('io', whole, 'stream');
    const at = this.expression('pos', whole, 'integer');
    if (at) return { at, stream };
    this.readsPosition = true;
    return {
      at: compileSyntax(parseKaitai(`(${node.get('io')?.text ?? '_io'}).pos`), whole).expression,
      stream,
    };
  }
}

export const compileAttribute = (declared: Declared, owner: KaitaiType): FieldSpec =>
  new Attribute(declared, owner).compile();
