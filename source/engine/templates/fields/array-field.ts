import { counted } from '../../base/text/format.js';
import { DataMismatch, reasonOf } from '../interruptions.js';
import { amountOf, holds } from '../language/expression.js';
import { toInteger } from '../language/operators.js';
import type { Repetition } from '../language/spec.js';
import { COUNT_LIMIT, EMPTY_ELEMENT_LIMIT } from '../limits.js';
import { brokenField, createField, shortage } from './create-field.js';
import { Field, type FieldSetup } from './field.js';
import { ResumePoints, type ResumePoint } from './resume-points.js';

interface Layout {
  /** What the template asks for; Infinity if it names no count. */
  readonly wanted: number;
  readonly limit: number;
  /** The size of every element, if they are all alike. */
  readonly stride?: number;
}

function strideOf({ spec, place }: FieldSetup): number | undefined {
  const { size, type, repetition } = spec;
  if (repetition!.until ?? repetition!.while ?? repetition!.carry) return undefined;
  if (size) return size.varies ? undefined : amountOf(size, place, 'size') || undefined;
  return (type.kind !== 'switch' && type.size) || undefined;
}

/** Elements of one size are found by arithmetic; others by a walk that notes where it can resume. */
export class ArrayField extends Field {
  private readonly resumePoints = new ResumePoints();
  /** The element reached last, from which a walk goes on. */
  private current: Field | undefined;
  /** Known once a walk has found the end. */
  private ending: { readonly count: number; readonly end: number; readonly stops: boolean } | undefined;

  private constructor(
    setup: FieldSetup,
    private readonly layout: Layout,
  ) {
    super(setup);
    const { wanted, limit, stride } = layout;
    if (stride === undefined) return;
    const room = limit - this.offset;
    const fits = wanted * stride <= room;
    // Where the data ends too soon, one element more than fits shows the place.
    const begun = this.repetition.toEnd ? Math.ceil(room / stride) : Math.floor(room / stride) + 1;
    const end = fits ? this.offset + wanted * stride : limit;
    this.ending = { count: fits ? wanted : begun, end, stops: begun * stride > room && !fits };
  }

  static create(setup: FieldSetup): ArrayField {
    const { spec, place } = setup;
    const { count, totalSize } = spec.repetition!;
    const wanted = count ? amountOf(count, place, 'count') : Infinity;
    const declared = totalSize && amountOf(totalSize, place, 'size');
    const limit = Math.min(place.limit, place.offset + (declared ?? Infinity));
    const stride = strideOf(setup);
    if (count && wanted > COUNT_LIMIT && !(stride && place.offset + wanted * stride <= limit)) {
      const asked = counted(BigInt(wanted), 'element');
      throw new DataMismatch(
        `${asked} pass the end of the data, or the limit of 2^${Math.log2(COUNT_LIMIT)}`,
      );
    }
    const problem = declared === undefined ? undefined : shortage(place, declared);
    return new ArrayField({ ...setup, problem }, { wanted, limit, stride });
  }

  get shape(): 'array' {
    return 'array';
  }

  get type(): undefined {
    return undefined;
  }

  get knownSize(): number | undefined {
    const end = this.fillsItsRoom ? this.layout.limit : this.ending?.end;
    return end === undefined ? undefined : end - this.offset;
  }

  get size(): number {
    return this.knownSize ?? this.walkToEnd().end - this.offset;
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
    const { current, tree } = this;
    if (current?.place.index === index) return current;
    // A walk in order has no use for the elements behind it, and is faster for not keeping them.
    if (index === (current?.place.index ?? -1) + 1 && index > tree.elements.capacity)
      return this.reach(index);
    const key = `${tree.serialOf(this)}[${index}]`;
    const element = tree.elements.get(key) ?? this.reach(index);
    if (element) tree.elements.set(key, element);
    return element;
  }

  earlier(): undefined {
    return undefined;
  }

  /** The index of the first element that ends after `offset`. It may be one past the last. */
  indexAt(offset: number): number {
    const { stride } = this.layout;
    if (offset <= this.offset) return 0;
    if (stride !== undefined) return Math.floor((offset - this.offset) / stride);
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
    return (this.current = createField(
      this.spec,
      this.childPlace(index, this.offset + index * stride, limit),
    ));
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
    const resumePoint = this.resumePoints.before(by, goal) ?? { index: 0, offset: this.offset, carry: 0n };
    let element = this.current;
    if (!element || element.place[by] > goal || element.place.index < resumePoint.index)
      element = this.begin(resumePoint);
    for (; element; element = this.after(element)) {
      this.current = element;
      if (isWanted(element)) return element;
      this.tree.suspendIfOverdue();
    }
    return undefined;
  }

  private after(element: Field): Field | undefined {
    const { until, carry } = this.repetition;
    const { end, size } = element;
    const index = element.place.index + 1;
    if (element.stops) return this.finish(index, end, true);
    try {
      if (until && holds(until, element.scope(false))) return this.finish(index, end, false);
      const { wanted } = this.layout;
      if (size === 0 && wanted > EMPTY_ELEMENT_LIMIT) {
        const limit = `the limit of ${counted(EMPTY_ELEMENT_LIMIT, 'empty element')}`;
        throw new DataMismatch(`the element before takes no bytes, so the repeat would pass ${limit}`);
      }
      const handedOn = carry ? toInteger(carry.evaluate(element.scope(false))) : 0n;
      return this.begin({ index, offset: end, carry: handedOn });
    } catch (error) {
      return brokenField(this.spec, this.childPlace(index, end, this.layout.limit), reasonOf(error));
    }
  }

  /** The element that starts there, unless the array ends there. */
  private begin({ index, offset, carry }: ResumePoint): Field | undefined {
    const { wanted, limit } = this.layout;
    const { toEnd, while: condition } = this.repetition;
    const place = this.childPlace(index, offset, limit, carry);
    if (index >= wanted || (offset >= limit && (toEnd || condition)))
      return this.finish(index, offset, false);
    try {
      if (condition && !holds(condition, place)) return this.finish(index, offset, false);
    } catch (error) {
      return brokenField(this.spec, place, reasonOf(error));
    }
    this.resumePoints.note(place);
    return createField(this.spec, place);
  }

  private finish(count: number, end: number, stops: boolean): undefined {
    this.ending = { count, end, stops };
    return undefined;
  }
}
