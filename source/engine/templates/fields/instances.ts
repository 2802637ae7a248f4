import { DataMismatch, reasonOf } from '../interruptions.js';
import { holds } from '../language/expression.js';
import { ABSENT } from '../language/leaf-types.js';
import { causeOf, type Scope } from '../language/scope.js';
import type { FieldSpec } from '../language/spec.js';
import { CHAIN_LIMIT } from '../limits.js';
import { brokenField, createField } from './create-field.js';
import type { Field } from '../model/field.js';
import { placeIn, type Place } from '../model/place.js';
import type { StructField } from './struct-field.js';

const UNDER_WAY = Symbol('under way');

/** The members of a structure that are read on demand: in any order, and once. */
export class Instances {
  /** Null for one that is not there. */
  private readonly made: (Field | null | typeof UNDER_WAY | undefined)[] = [];
  private readonly shown: Field[] = [];
  private nextToList = 0;

  constructor(private readonly owner: StructField) {}

  /** At least `count` of those that are there, if there are so many. The first is child number `firstIndex`. */
  listed(firstIndex: number, count: number): readonly Field[] {
    const { shown, owner } = this;
    while (shown.length < count && this.nextToList < owner.type.instances.length) {
      const field = this.at(this.nextToList, undefined);
      this.nextToList++;
      // Once the fields have broken off, one that depends on them would only say so again.
      if (!field || (field.problem && owner.hasBrokenOff)) continue;
      field.place.index = firstIndex + shown.length;
      shown.push(field);
    }
    return shown;
  }

  named(name: string, asker: Scope | undefined): Field | null | undefined {
    const slot = this.owner.type.instances.findIndex((spec) => spec.name === name);
    return slot < 0 ? undefined : this.at(slot, asker);
  }

  /** `asker` is where the expression that wants it is evaluated. */
  at(slot: number, asker: Scope | undefined): Field | null {
    const { made, owner } = this;
    if (made[slot] === undefined && owner.type.readsPosition) this.readInTurnFirst(slot, asker);
    const spec = owner.type.instances[slot]!;
    const known = made[slot];
    if (known === UNDER_WAY) throw new DataMismatch(`the instances form a cycle, back to ${spec.name}`);
    if (known !== undefined) return known;
    const { tree } = owner;
    if (tree.chain >= CHAIN_LIMIT)
      throw tree.limitMet(`instances depend on one another past the limit of ${CHAIN_LIMIT} in a chain`);
    let field: Field | null | undefined;
    made[slot] = UNDER_WAY;
    tree.chain++;
    try {
      return (field = this.evaluate(spec, asker));
    } finally {
      tree.chain--;
      made[slot] = field;
    }
  }

  /** One that looks at the position in the stream must see it as the first field to need it does. */
  private readInTurnFirst(slot: number, asker: Scope | undefined): void {
    const { owner } = this;
    if (owner.isBusy || causeOf(asker)?.stream === owner.inner) return;
    void owner.finalChild()?.next;
    if (this.made[slot] === undefined && !causeOf(asker) && owner.type.instances[slot]!.readsPosition)
      void (owner.inner.owner as StructField).finalChild()?.next;
  }

  private evaluate(spec: FieldSpec, asker: Scope | undefined): Field | null {
    const { owner } = this;
    let place: Place | undefined;
    try {
      place = owner.firstPlace;
      const scope: Scope = { ...place, isOnDemand: true, asker };
      if (spec.condition && !holds(spec.condition, scope)) return null;
      const field = createField(spec, place, scope);
      return field.type === ABSENT ? null : field;
    } catch (error) {
      return brokenField(
        spec,
        place ?? placeIn(owner, owner.stream, 0, owner.offset, owner.end),
        reasonOf(error),
      );
    }
  }
}
