import { counted } from '../../base/text/format.js';
import { DataMismatch, reasonOf } from '../interruptions.js';
import { amountOf, holds } from '../language/expression.js';
import { toInteger } from '../language/operators.js';
import type { FieldSpec, Repetition } from '../language/spec.js';
import { COUNT_LIMIT, EMPTY_ELEMENT_LIMIT } from '../limits.js';
import type { KeptElement } from '../tree.js';
import { brokenField, createField, shortage } from './create-field.js';
import { Field } from '../model/field.js';
import { placeIn, type Place } from '../model/place.js';
import { ResumePoints, type ResumePoint } from './resume-points.js';

interface Layout {
  /** What the template asks for; Infinity if it names no count. */
  readonly wanted: number;
  readonly limit: number;
  /** The size of every element, if they are all alike. */
  readonly stride?: number;
}

const mostEmptyElements = ({ repetition }: FieldSpec, { tree }: Place): number =>
  Math.max(EMPTY_ELEMENT_LIMIT, repetition!.mayBeEmpty ? tree.size : 0);

function strideOf(spec: FieldSpec, place: Place, wanted: number): number | undefined {
  const { size, repetition } = spec;
  const type = spec.type.kind === 'use' ? spec.type.type : spec.type;
  if (repetition!.until ?? repetition!.while ?? repetition!.carry) return undefined;
  if (size)
    return size.varies || !Number.isInteger(place.offset)
      ? undefined
      : amountOf(size, place, 'size') || undefined;
  if (type.kind === 'switch' || spec.delimiter || spec.decoding || type.size === undefined) return undefined;
  if (type.size === 0)
    return repetition!.mayBeEmpty && wanted <= mostEmptyElements(spec, place) ? 0 : undefined;
  return type.kind === 'bitstream' || (Number.isInteger(type.size) && Number.isInteger(place.offset))
    ? type.size
    : undefined;
}

/** Elements of one size are found by arithmetic; others by a walk that notes where it can resume. */
export class ArrayField extends Field {
  declare private readonly layout: Layout;
  declare private resumePoints: ResumePoints | undefined;
  /** The element reached last, from which a walk goes on, and the one before, which its expressions may name. */
  declare private current: Field | undefined;
  declare private previous: Field | undefined;
  /** The elements that `tree.keep` has not let go yet. */
  declare private kept: Map<number, KeptElement> | undefined;
  /** Known once a walk has found the end. */
  declare private ending:
    { readonly count: number; readonly end: number; readonly stops: boolean } | undefined;

  private constructor(
    spec: FieldSpec,
    place: Place,
    littleEndian: boolean,
    problem: string | undefined,
    layout: Layout,
  ) {
    super(spec, place, littleEndian, problem);
    this.layout = layout;
    this.resumePoints = this.current = this.previous = this.kept = this.ending = undefined;
    const { wanted, limit, stride } = layout;
    if (stride === undefined) return;
    const room = limit - place.offset;
    const fits = wanted * stride <= room;
    // Where the data ends too soon, one element more than fits shows the place.
    const begun = this.repetition.toEnd ? Math.ceil(room / stride) : Math.floor(room / stride) + 1;
    const end = fits ? place.offset + wanted * stride : limit;
    this.ending = { count: fits ? wanted : begun, end, stops: begun * stride > room && !fits };
  }

  static create(spec: FieldSpec, place: Place, littleEndian: boolean): ArrayField {
    const { count, totalSize } = spec.repetition!;
    const wanted = count ? amountOf(count, place, 'count') : Infinity;
    const declared = totalSize && amountOf(totalSize, place, 'size');
    const limit = Math.min(place.limit, place.offset + (declared ?? Infinity));
    const stride = strideOf(spec, place, wanted);
    if (count && wanted > COUNT_LIMIT && !(stride !== undefined && place.offset + wanted * stride <= limit)) {
      const asked = counted(BigInt(wanted), 'element');
      throw new DataMismatch(
        `${asked} pass the end of the data, or the limit of 2^${Math.log2(COUNT_LIMIT)}`,
      );
    }
    const problem = declared === undefined ? undefined : shortage(place, declared);
    return new ArrayField(spec, place, littleEndian, problem, { wanted, limit, stride });
  }

  get shape(): 'array' {
    return 'array';
  }

  get type(): undefined {
    return undefined;
  }

  get knownSpan(): number | undefined {
    const end = this.fillsItsRoom ? this.layout.limit : this.ending?.end;
    return end === undefined ? undefined : end - this.place.offset;
  }

  get span(): number {
    return this.knownSpan ?? this.walkToEnd().end - this.place.offset;
  }

  get stops(): boolean {
    return this.fillsItsRoom ? this.problem !== undefined : this.walkToEnd().stops;
  }

  get count(): number {
    return this.walkToEnd().count;
  }

  /** Undefined where only a walk can tell. */
  get knownCount(): number | undefined {
    return this.ending?.count;
  }

  child(index: number): Field | undefined {
    if (index >= (this.ending?.count ?? Infinity)) return undefined;
    const { current } = this;
    const known = this.atHand(index);
    if (known) return known;
    const element = this.reach(index);
    // A long walk in order has no use for the elements behind it, and is faster for not keeping them.
    if (element && (index !== (current?.place.index ?? -1) + 1 || !this.tree.isWalking))
      this.remember(element);
    return element;
  }

  /** The element, if it need not be made. */
  atHand(index: number): Field | undefined {
    const { current, previous } = this;
    if (current?.place.index === index) return current;
    return previous?.place.index === index ? previous : this.kept?.get(index)?.element;
  }

  /** It is given again in place of a new one, for a while. */
  remember(element: Field): void {
    const { index } = element.place;
    if (this.current?.place.index === index) this.current = element;
    if (this.previous?.place.index === index) this.previous = element;
    const kept = { element, among: (this.kept ??= new Map<number, KeptElement>()) };
    this.kept.set(index, kept);
    this.tree.keep(kept);
  }

  member(): undefined {
    return undefined;
  }

  /** The index of the first element that ends after `offset`. It may be one past the last. */
  indexAt(offset: number): number {
    const { stride } = this.layout;
    if (offset <= this.place.offset) return 0;
    if (stride !== undefined) return Math.floor((offset - this.place.offset) / stride);
    return this.walk('offset', offset, (element) => element.end > offset)?.place.index ?? this.count;
  }

  private get repetition(): Repetition {
    return this.spec.repetition!;
  }

  private get fillsItsRoom(): boolean {
    const { totalSize, toEnd, count, until } = this.repetition;
    return totalSize !== undefined || (toEnd && !(count ?? until ?? this.repetition.while));
  }

  private reach(index: number): Field | undefined {
    const { stride, limit } = this.layout;
    if (stride === undefined) return this.walk('index', index, ({ place }) => place.index === index);
    const element = createField(
      this.spec,
      placeIn(this, this.stream, index, this.place.offset + index * stride, limit),
    );
    this.stepTo(element);
    return element;
  }

  private stepTo(element: Field): void {
    if (element === this.current) return;
    this.previous = this.current;
    this.current = element;
  }

  private brokenAt(index: number, offset: number, error: unknown): Field {
    return brokenField(
      this.spec,
      placeIn(this, this.stream, index, offset, this.layout.limit),
      reasonOf(error),
    );
  }

  private walkToEnd(): NonNullable<ArrayField['ending']> {
    if (!this.ending) this.walk('index', Infinity, () => false);
    return this.ending!;
  }

  /** Goes on from the nearest known place before the goal, to the first element that is wanted. */
  private walk(
    by: 'index' | 'offset',
    goal: number,
    isWanted: (element: Field) => boolean,
  ): Field | undefined {
    const resumePoint = this.resumePoints?.before(by, goal) ?? {
      index: 0,
      offset: this.place.offset,
      carry: 0n,
    };
    let element = this.current;
    if (!element || element.place[by] > goal || element.place.index < resumePoint.index)
      element = this.begin(resumePoint);
    for (; element; element = this.after(element)) {
      this.stepTo(element);
      if (isWanted(element)) return element;
      this.tree.suspendIfOverdue();
    }
    return undefined;
  }

  private after(element: Field): Field | undefined {
    const { until, carry, mayBeEmpty } = this.repetition;
    const end = element.next;
    const index = element.place.index + 1;
    if (element.stops) return this.finish(index, end, true);
    try {
      if (until && holds(until, element.scope(false))) return this.finish(index, end, false);
      const most = mostEmptyElements(this.spec, this.place);
      if (end === element.place.offset && (mayBeEmpty && until ? index : this.layout.wanted) > most) {
        const limit = `the limit of ${counted(most, 'empty element')}`;
        throw new DataMismatch(`the element before takes no bytes, so the repeat would pass ${limit}`);
      }
      const handedOn = carry ? toInteger(carry.evaluate(element.scope(false))) : 0n;
      return this.begin({ index, offset: end, carry: handedOn });
    } catch (error) {
      return this.brokenAt(index, end, error);
    }
  }

  /** The element that starts there, unless the array ends there. */
  private begin({ index, offset, carry }: ResumePoint): Field | undefined {
    const { wanted, limit } = this.layout;
    const { toEnd, while: condition } = this.repetition;
    const place = placeIn(this, this.stream, index, offset, limit, carry);
    if (index >= wanted || (offset >= limit && (toEnd || condition)))
      return this.finish(index, offset, false);
    try {
      if (condition && !holds(condition, place)) return this.finish(index, offset, false);
    } catch (error) {
      return this.brokenAt(index, offset, error);
    }
    if (index > 0 && index % ResumePoints.FIRST_SPACING === 0)
      (this.resumePoints ??= new ResumePoints(this.place.offset)).note(place);
    return createField(this.spec, place);
  }

  private finish(count: number, end: number, stops: boolean): undefined {
    this.ending = { count, end, stops };
    return undefined;
  }
}
