import { counted } from '../../base/text/format.js';
import { DataMismatch, reasonOf } from '../interruptions.js';
import { holds } from '../language/expression.js';
import { COMPUTED } from '../language/leaf-types.js';
import type { Value } from '../language/scope.js';
import type { FieldSpec, Member, StructType } from '../language/spec.js';
import { RECORD_FIELD_LIMIT } from '../limits.js';
import { brokenField, createField } from './create-field.js';
import { Field, type FieldSetup, type Place } from './field.js';

/** Named fields, one after another. They are made in order, as far as they are asked for. */
export class StructField extends Field {
  private readonly children: Field[] = [];
  /** Counts the fields held for good by the nearest array element, or by the root. */
  private readonly record: { fields: number };
  private constants: Map<string, Value> | undefined;
  private nextMember = 0;
  /** The last child that takes bytes in turn. The next starts at its end. */
  private last: Field | undefined;

  constructor(
    setup: FieldSetup,
    readonly type: StructType,
    /** From the field's `size`. It bounds the children. */
    private readonly declaredSize: number | undefined,
  ) {
    super(setup);
    const { parent } = setup.place;
    this.record = parent instanceof StructField ? parent.record : { fields: 0 };
  }

  get shape(): 'struct' {
    return 'struct';
  }

  get knownSize(): number | undefined {
    const { size } = this.type;
    return (
      this.declaredSize ?? (size !== undefined && this.offset + size <= this.place.limit ? size : undefined)
    );
  }

  get size(): number {
    return this.knownSize ?? (this.finalChild()?.end ?? this.offset) - this.offset;
  }

  get stops(): boolean {
    return this.knownSize === undefined ? (this.finalChild()?.stops ?? false) : this.problem !== undefined;
  }

  get count(): number {
    this.finalChild();
    return this.children.length;
  }

  child(index: number): Field | undefined {
    const { members } = this.type;
    while (this.children.length <= index && this.nextMember < members.length) {
      if (this.last?.stops) this.nextMember = members.length;
      else this.takeMember(members[this.nextMember]!);
    }
    return this.children[index];
  }

  earlier(name: string, index: number): Value | undefined {
    const { children } = this;
    for (let before = Math.min(index, children.length) - 1; before >= 0; before--)
      if (children[before]!.spec.name === name) return children[before];
    return this.constants?.get(name);
  }

  private finalChild(): Field | undefined {
    this.child(this.type.members.length);
    return this.last;
  }

  /** Changes nothing if it is suspended. */
  private takeMember(member: Member): void {
    const limit = this.declaredSize === undefined ? this.place.limit : this.offset + this.declaredSize;
    const place = this.childPlace(this.children.length, this.last?.end ?? this.offset, limit);
    try {
      this.nextMember += 1 + this.evaluateMember(member, place);
    } catch (error) {
      const spec: FieldSpec =
        member.kind === 'field' ? member : { kind: 'field', name: member.name, type: COMPUTED };
      this.children.push((this.last = brokenField(spec, place, reasonOf(error))));
      this.nextMember = this.type.members.length;
    }
  }

  /** Gives the number of further members to leave out. */
  private evaluateMember(member: Member, place: Place): number {
    if (member.kind === 'guard') return holds(member.condition, place) ? 0 : member.length;
    if (member.kind === 'constant') {
      const given = member.value;
      if ('kind' in given && given.condition && !holds(given.condition, place)) return 0;
      const value = 'kind' in given ? createField(given, place) : given.evaluate(place);
      (this.constants ??= new Map()).set(member.name, value);
    } else if (!member.condition || holds(member.condition, place)) {
      if (this.record.fields >= RECORD_FIELD_LIMIT)
        throw new DataMismatch(
          `it passes the limit of ${counted(RECORD_FIELD_LIMIT, 'field')} outside arrays`,
        );
      const child = createField(member, place);
      this.record.fields++;
      this.children.push(child);
      if (!member.at && !member.value) this.last = child;
    }
    return 0;
  }
}
