import { mismatch } from '../interruptions.js';
import type { Value } from '../model/values.js';
import { amountOf, expressionOf, type Expression } from './expression.js';
import { lookUp, type Scope } from './scope.js';
import type { Declaration } from './spec.js';

/** The name under which expressions see the number of the row. */
export const ROW = 'row';

interface Known {
  /** Absent for a name from outside. */
  readonly expression?: Expression;
  /** It may differ from row to row. */
  readonly varies: boolean;
  value?: Value;
  row?: number;
}

/** Takes a declaration through its rows. No field is made for them, so this is many times faster than an array. */
export class Rows {
  readonly scope: Scope;
  private row = 0;
  private step = 1;
  private count: number | undefined;
  private readonly known = new Map<string, Known>();

  constructor(
    private readonly declaration: Declaration,
    private readonly outer: Scope,
  ) {
    this.scope = { ...outer, local: (name) => this.valueOf(name) };
    if (declaration.rows)
      this.known.set(ROW, { expression: expressionOf(() => BigInt(this.row)), varies: true });
    const varies = (name: string): boolean => this.known.get(name)?.varies ?? declaration.lets.has(name);
    for (const [name, expression] of declaration.lets)
      this.known.set(name, { expression, varies: expression.names.some(varies) });
  }

  get hasRow(): boolean {
    const { rows } = this.declaration;
    return this.row < (this.count ??= rows ? amountOf(rows, this.scope, 'number of rows') : 1);
  }

  /** All that may suspend is done here, so that `next` cannot have a row visited twice. */
  begin(): void {
    const { rows, step } = this.declaration;
    if (!rows) return;
    this.scope.tree.suspendIfOverdue();
    if (step) this.step = amountOf(step, this.scope, 'step') || mismatch('its step is 0');
  }

  next(): void {
    this.row += this.step;
  }

  private valueOf(name: string): Value | undefined {
    const known = this.known.get(name);
    if (!known) {
      const value = lookUp(this.outer, name);
      this.known.set(name, { value, varies: false });
      return value;
    }
    if (known.expression && (known.varies ? known.row !== this.row : known.row === undefined)) {
      known.value = known.expression.evaluate(this.scope);
      known.row = this.row;
    }
    return known.value;
  }
}
