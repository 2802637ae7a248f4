import { counted } from '../../base/text/format.js';
import { DataMismatch, reasonOf } from '../interruptions.js';
import { holds } from '../language/expression.js';
import { ABSENT, COMPUTED } from '../language/leaf-types.js';
import type { Scope } from '../language/scope.js';
import { fieldSpec, type Constant, type FieldSpec, type Member, type StructType } from '../language/spec.js';
import type { Value } from '../model/values.js';
import { RECORD_FIELD_LIMIT } from '../limits.js';
import { computedField } from './computed-field.js';
import { contentOf } from './content.js';
import { brokenField, createField } from './create-field.js';
import { Field } from '../model/field.js';
import { Instances } from './instances.js';
import { LeafField } from './leaf-field.js';
import { moved, placeIn, type Place } from '../model/place.js';
import type { Stream } from '../model/stream.js';

/** Named fields, one after another, and then those read on demand. They are made as far as they are asked for. */
export class StructField extends Field {
  declare readonly type: StructType;
  /** What its type's parameters are bound to. */
  declare arguments: readonly Value[] | undefined;
  /** What expressions take for its parent, where the template says so. */
  declare givenParent: Value | undefined;
  /** From the field's `size`, or from a mark or the end of a compressed stream. It bounds the children. */
  declare private readonly declaredSize: number | undefined;
  declare private readonly children: Field[];
  /** What each member of the type has come to. */
  declare private readonly made: (Value | undefined)[];
  /** Counts the fields held for good by the nearest array element, or by the root. */
  declare private readonly record: { fields: number };
  declare private nextMember: number;
  declare private isReading: boolean;
  /** The last child that takes bytes in turn. The next starts at its end. */
  declare private last: Field | undefined;
  declare private ownStream: Stream | undefined;
  declare private ownInstances: Instances | undefined;

  constructor(
    spec: FieldSpec,
    place: Place,
    littleEndian: boolean,
    problem: string | undefined,
    type: StructType,
    declaredSize: number | undefined,
  ) {
    super(spec, place, littleEndian, problem);
    this.type = type;
    this.arguments = this.givenParent = undefined;
    this.declaredSize = declaredSize;
    this.children = [];
    this.made = new Array<Value | undefined>(type.members.length);
    this.record = place.parent instanceof StructField ? place.parent.record : { fields: 0 };
    this.nextMember = 0;
    this.isReading = false;
    this.last = this.ownStream = this.ownInstances = undefined;
  }

  get shape(): 'struct' {
    return 'struct';
  }

  get knownSpan(): number | undefined {
    if (this.declaredSize !== undefined) return this.declaredSize;
    const { size } = this.type;
    const { offset, limit } = this.place;
    return size !== undefined && offset + size <= limit && Number.isInteger(offset) ? size : undefined;
  }

  get span(): number {
    return this.knownSpan ?? (this.finalChild()?.next ?? this.place.offset) - this.place.offset;
  }

  get stops(): boolean {
    return this.knownSpan === undefined ? (this.finalChild()?.stops ?? false) : this.problem !== undefined;
  }

  get count(): number {
    this.finalChild();
    return this.children.length + (this.instances?.listed(this.children.length, Infinity).length ?? 0);
  }

  /** True if its children lie in a stream of their own. */
  get opensStream(): boolean {
    const { spec, type, declaredSize } = this;
    return (
      type.isTemplate || (declaredSize !== undefined && (spec.isSubstream || spec.decoding !== undefined))
    );
  }

  /** The stream that its children lie in. */
  get inner(): Stream {
    if (this.ownStream) return this.ownStream;
    const { place, declaredSize } = this;
    if (!this.opensStream) return (this.ownStream = place.stream);
    const stream = contentOf(this, declaredSize ?? place.limit - place.offset);
    stream.owner = this;
    return (this.ownStream = stream);
  }

  get instances(): Instances | undefined {
    return this.type.instances.length > 0 ? (this.ownInstances ??= new Instances(this)) : undefined;
  }

  /** True while one of its members is being made. */
  get isBusy(): boolean {
    return this.isReading;
  }

  /** Where the next member starts. */
  get position(): number {
    return this.last?.next ?? this.firstPlace.offset;
  }

  /** True if a member has failed, so that those after it are missing. */
  get hasBrokenOff(): boolean {
    return this.nextMember > this.type.members.length || this.last?.problem !== undefined;
  }

  child(index: number): Field | undefined {
    const inTurn = this.childInTurn(index);
    if (inTurn || this.type.instances.length === 0) return inTurn;
    const first = this.children.length;
    return this.instances!.listed(first, index - first + 1)[index - first];
  }

  override childInTurn(index: number): Field | undefined {
    const { children } = this;
    while (children.length <= index && this.nextMember < this.type.members.length) this.takeMember();
    return index < children.length ? children[index] : undefined;
  }

  member(name: string): Field | undefined {
    const slots = this.type.slots.get(name);
    if (!slots) return this.instances?.named(name) ?? undefined;
    for (const slot of slots.fields) {
      const found = this.memberAt(slot);
      if (found) return found as Field;
    }
    return undefined;
  }

  /** What a member comes to. Undefined if it is not there. */
  memberAt(slot: number): Value | undefined {
    while (this.nextMember <= slot) this.takeMember();
    return this.made[slot];
  }

  /** The last child before `index`, or else the constant, of this name. With `ahead`, a later one will do. */
  lookUp(name: string, index: number, ahead: boolean): Value | undefined {
    const slots = this.type.slots.get(name);
    if (!slots) return undefined;
    const { made } = this;
    const { fields, constants } = slots;
    for (let at = fields.length - 1; at >= 0; at--) {
      const field = made[fields[at]!] as Field | undefined;
      if (field !== undefined && field.place.index < index) return field;
    }
    for (let at = constants.length - 1; at >= 0; at--)
      if (made[constants[at]!] !== undefined) return made[constants[at]!];
    if (!ahead) return undefined;
    return this.member(name) ?? (constants.length > 0 ? this.laterConstant(name, constants) : undefined);
  }

  /** Where its first child stands. */
  get firstPlace(): Place {
    const { inner, place, declaredSize } = this;
    if (inner !== place.stream) return placeIn(this, inner, 0, inner.start, inner.end);
    return placeIn(this, inner, 0, place.offset, declaredSize === undefined ? place.limit : this.next);
  }

  override typeScope(): Scope {
    const scope = this.scope(true);
    if (!this.opensStream) return scope;
    const { inner } = this;
    return { ...scope, stream: inner, offset: inner.start, limit: inner.end };
  }

  /** The last child that takes bytes in turn, once all have been made. */
  finalChild(): Field | undefined {
    while (this.nextMember < this.type.members.length) this.takeMember();
    return this.last;
  }

  /** A member of its own, which it will hold for good. */
  create(spec: FieldSpec, place: Place, scope: Scope): Field {
    if (this.record.fields >= RECORD_FIELD_LIMIT)
      throw new DataMismatch(`it passes the limit of ${counted(RECORD_FIELD_LIMIT, 'field')} outside arrays`);
    const field = createField(spec, place, scope);
    this.record.fields++;
    return field;
  }

  private laterConstant(name: string, slots: readonly number[]): Value | undefined {
    this.memberAt(slots.at(-1)!);
    return this.lookUp(name, 0, false);
  }

  /** Changes nothing if it is suspended. */
  private takeMember(): void {
    const { last, children, nextMember: slot } = this;
    const { members } = this.type;
    const member = members[slot]!;
    if (this.isReading) throw new DataMismatch(`it depends on ${member.name}, which is not read yet`);
    if (last?.stops) return void (this.nextMember = members.length + 1);
    const offset = last?.next;
    // Measuring the last child may have brought this far already.
    if (this.nextMember !== slot) return;
    let place: Place | undefined;
    this.isReading = true;
    try {
      place = last
        ? placeIn(this, last.place.stream, children.length, offset!, last.place.limit)
        : this.firstPlace;
      place.index = children.length;
      this.nextMember += 1 + this.evaluateMember(member, place);
      this.isReading = false;
    } catch (error) {
      this.isReading = false;
      this.breakOff(member, place, reasonOf(error));
    }
  }

  private breakOff(member: Member, place: Place | undefined, problem: string): void {
    const spec = member.kind === 'field' ? member : fieldSpec({ name: member.name, type: COMPUTED });
    place ??= placeIn(this, this.stream, this.children.length, this.offset, this.end);
    this.children.push((this.last = this.made[this.nextMember] = brokenField(spec, place, problem)));
    this.nextMember = this.type.members.length + 1;
  }

  /** Gives the number of further members to leave out. */
  private evaluateMember(member: Member, place: Place): number {
    if (member.kind === 'guard') return holds(member.condition, place) ? 0 : member.length;
    if (member.kind === 'constant') this.defineConstant(member, place);
    else if (!member.condition || holds(member.condition, place)) this.addField(member, place);
    return 0;
  }

  private defineConstant({ name, value: given, rule }: Constant, place: Place): void {
    if ('kind' in given && given.condition && !holds(given.condition, place)) return;
    const value = 'kind' in given ? createField(given, place) : given.evaluate(place);
    this.made[this.nextMember] = value;
    if (!rule) return;
    const self =
      value instanceof Field ? value : computedField(fieldSpec({ name, type: COMPUTED }), place, value);
    if (holds(rule.test, { ...place, self })) return;
    this.children.push(
      new LeafField(fieldSpec({ name, type: COMPUTED }), place, true, rule.message, COMPUTED, 0),
    );
  }

  private addField(spec: FieldSpec, given: Place): void {
    let place = given;
    if (spec.over !== undefined) {
      const base = this.lookUp(spec.over, Infinity, false);
      if (!(base instanceof Field) || base.stops) return;
      place = moved(given, base.offset, base.end);
    }
    const child = this.create(spec, place, place);
    if (child.type === ABSENT) return;
    this.children.push((this.made[this.nextMember] = child));
    if (spec.isInTurn) this.last = child;
  }
}
