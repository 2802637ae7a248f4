import { DataMismatch, reasonOf } from '../interruptions.js';
import { holds } from '../language/expression.js';
import { ABSENT } from '../language/leaf-types.js';
import type { Scope } from '../language/scope.js';
import type { FieldSpec } from '../language/spec.js';
import type { Field } from '../model/field.js';
import { placeIn, type Place } from '../model/place.js';
import { ArrayField } from './array-field.js';
import { brokenField } from './create-field.js';
import { readEarlierUsers } from './reading-order.js';
import type { StructField } from './struct-field.js';

/** The members of a structure that are read on demand: in any order, and once. */
export class Instances {
  /** Null for one that is not there. While one is under way, the tree's `detours` when it was begun. */
  private readonly made: (Field | null | number | undefined)[] = [];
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

  named(name: string): Field | null | undefined {
    const slot = this.owner.type.instances.findIndex((spec) => spec.name === name);
    return slot < 0 ? undefined : this.at(slot, undefined);
  }

  /** `asker` is where the expression that wants it is evaluated. */
  at(slot: number, asker: Scope | undefined): Field | null {
    const { made, owner } = this;
    const { tree } = owner;
    const spec = owner.type.instances[slot]!;
    if (spec.readsPosition && made[slot] === undefined)
      tree.detour(() => readEarlierUsers(owner, asker, () => typeof made[slot] === 'object'));
    const before = made[slot];
    if (typeof before === 'object') return before;
    if (before === tree.detours) throw new DataMismatch(`the instances form a cycle, back to ${spec.name}`);
    if (tree.isChainLong) throw tree.postponing(() => this.settle(slot, asker));
    let field: Field | null | undefined;
    made[slot] = tree.detours;
    tree.chain++;
    try {
      field = this.evaluate(spec, asker);
    } finally {
      tree.chain--;
      // A detour may have come to it meanwhile.
      if (typeof made[slot] !== 'object') made[slot] = field === undefined ? before : field;
    }
    return made[slot] as Field | null;
  }

  /** Evaluates it, and sees that the next to ask finds this structure and not a new one. */
  private settle(slot: number, asker: Scope | undefined): void {
    this.at(slot, asker);
    for (let field: Field = this.owner; field.parent; field = field.parent)
      if (field.parent instanceof ArrayField) field.parent.remember(field);
  }

  private evaluate(spec: FieldSpec, asker: Scope | undefined): Field | null {
    const { owner } = this;
    let place: Place | undefined;
    try {
      place = owner.firstPlace;
      const { tree, stream, offset, limit, depth, carry } = place;
      const scope: Scope = {
        tree,
        stream,
        parent: owner,
        index: 0,
        offset,
        limit,
        depth,
        carry,
        isOnDemand: true,
        asker,
      };
      if (spec.condition && !holds(spec.condition, scope)) return null;
      const field = owner.create(spec, place, scope);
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
