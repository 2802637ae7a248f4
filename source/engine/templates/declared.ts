// Reading what a template declares of its format, for the features that work on any format.
import { NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import { counted } from '../base/text/format.js';
import { DataMismatch, reasonOf } from './interruptions.js';
import type { DeclarationKind, KeyOf } from './language/declaration-kinds.js';
import { holds } from './language/expression.js';
import { isTrue, toField, toInteger, toPlain } from './language/operators.js';
import { Rows } from './language/rows.js';
import type { Scope } from './language/scope.js';
import { mayDeclare, type Declaration } from './language/spec.js';
import { rowLimit } from './limits.js';
import type { Field } from './model/field.js';
import type { Value } from './model/values.js';
import type { FieldTree } from './tree.js';
import { walker } from './walk.js';

/** One declaration, at one structure of the data. A key that it lacks gives undefined. */
export class Declared<Kind extends DeclarationKind> {
  constructor(
    private readonly declaration: Declaration,
    /** The structure that makes it. */
    readonly owner: Field,
    private readonly scope: Scope,
  ) {}

  integer(key: KeyOf<Kind>): bigint | undefined {
    const value = this.valueOf(key);
    return value === undefined ? undefined : toInteger(value);
  }

  text(key: KeyOf<Kind>): string | undefined {
    const value = this.valueOf(key);
    return value === undefined ? undefined : String(toPlain(value));
  }

  holds(key: KeyOf<Kind>): boolean {
    return isTrue(this.valueOf(key) ?? 0n);
  }

  field(key: KeyOf<Kind>): Field {
    return toField(this.valueOf(key)!);
  }

  /** The offset in the document that a key gives. It may lie past the end. */
  offset(key: KeyOf<Kind>): bigint {
    const { tree, stream } = this.scope;
    return tree.origin + BigInt(stream.start) + this.integer(key)!;
  }

  /** From `from` up to `to`, in the document. Its end may lie past the document's. */
  range(): Range {
    const [start, end] = [this.offset('from' as KeyOf<Kind>), this.offset('to' as KeyOf<Kind>)];
    if (start < 0n || end < start) throw new DataMismatch('its range ends before it starts');
    return { start, end };
  }

  private valueOf(key: string): Value | undefined {
    return this.declaration.values[key]?.evaluate(this.scope);
  }
}

interface Reading<Kind extends DeclarationKind> {
  /** If it is suspended it is called again, so it must evaluate all that it needs before it keeps anything. */
  visit(declared: Declared<Kind>): void | 'stop';
  /** Is told of a declaration that cannot be evaluated, which is then left out. */
  failed?(reason: string, owner: Field): void;
}

/** Goes through the declarations of one kind, in the order of the fields. Decoded data is not entered. */
export async function readDeclared<Kind extends DeclarationKind>(
  tree: FieldTree,
  kind: Kind,
  job: Job,
  reading: Reading<Kind>,
): Promise<void> {
  let [done, rowCount] = [0, 0];
  let rows: Rows | undefined;
  const fail = (error: unknown, owner: Field): void => {
    const reason = reasonOf(error);
    reading.failed?.(reason, owner);
  };
  const visit = (declaration: Declaration, owner: Field, row: Rows): void | 'stop' => {
    const { condition } = declaration;
    row.begin();
    if (declaration.rows && ++rowCount > rowLimit(tree.size))
      throw new NegativeAnswer(
        `the tables pass the limit of ${counted(rowLimit(tree.size), 'row')} for data of this size`,
      );
    try {
      if (!condition || holds(condition, row.scope))
        return reading.visit(new Declared(declaration, owner, row.scope));
    } catch (error) {
      fail(error, owner);
    }
  };
  const enter = (field: Field): boolean | 'stop' => {
    const { spec, type } = field;
    if (!mayDeclare(spec, kind) || spec.decoding) return false;
    const declarations = type?.kind === 'struct' ? type.declarations : [];
    for (; done < declarations.length; done++) {
      const declaration = declarations[done]!;
      if (declaration.kind !== kind) continue;
      try {
        rows ??= new Rows(declaration, field.typeScope());
        for (; rows.hasRow; rows.next()) if (visit(declaration, field, rows) === 'stop') return 'stop';
      } catch (error) {
        fail(error, field);
      }
      rows = undefined;
    }
    done = 0;
    return type?.kind === 'struct' ? type.declaredWithin.has(kind) : field.shape === 'array';
  };
  const root = await tree.evaluate(job, () => tree.root);
  if ((await tree.evaluate(job, () => enter(root))) === true)
    await tree.evaluate(job, walker(root, { enter }));
}
