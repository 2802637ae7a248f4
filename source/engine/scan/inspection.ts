// One walk of a template over a candidate, which ends at the first fault.
import type { Job } from '../base/job.js';
import { Declared } from '../templates/declared.js';
import { brokenRule, describeField } from '../templates/describe.js';
import { LeafField } from '../templates/fields/leaf-field.js';
import { reasonOf } from '../templates/interruptions.js';
import type { DeclarationKind } from '../templates/language/declaration-kinds.js';
import { holds } from '../templates/language/expression.js';
import { mayHold, typesOf, type Declaration, type FieldSpec } from '../templates/language/spec.js';
import type { Field } from '../templates/model/field.js';
import type { FieldTree } from '../templates/tree.js';
import { walker, type Step } from '../templates/walk.js';
import { ChecksumSample } from './checksum-sample.js';
import { hasOwnSize, isRest, isRun } from './rest-of-data.js';

export const KEPT_RECORDS = 65_536;
/** Of an array that cannot change the size, so many elements are looked at; after `THOROUGH` fields, less still. */
const SAMPLE = 12;
const THOROUGH = 4000;

/** Whether the field itself is amiss. Labels are not worked out, and nothing is decoded. */
function isFaulty(field: Field): boolean {
  const { spec, type, problem } = field;
  if (problem !== undefined) return true;
  if (spec.rules?.[0]?.isMendable || spec.decoding) return false;
  if (spec.equals === undefined && type?.kind !== 'digits') return brokenRule(field) !== undefined;
  return describeField(field, { trusting: true, isForPrograms: true }).problem !== undefined;
}

function isMalformed(field: Field): boolean {
  const checks = field.type?.kind === 'struct' ? field.type.checks : [];
  return checks.some(({ kind, condition }) => kind === 'malformed' && holds(condition!, field.typeScope()));
}

const declarationsOf = ({ type }: Field): readonly Declaration[] =>
  type?.kind === 'struct' ? type.declarations : [];

const mayMoveEnd = (spec: FieldSpec, where: 'declaredBeneath' | 'declaredWithin'): boolean =>
  mayHold(spec, 'hasPlaced') ||
  typesOf(spec).some(
    (type) => type.kind === 'struct' && (type[where].has('end') || type[where].has('extent')),
  );

function declaredAt(declaration: Declaration, field: Field): Declared<DeclarationKind> | undefined {
  const [{ condition }, scope] = [declaration, field.typeScope()];
  return !condition || holds(condition, scope) ? new Declared(declaration, field, scope) : undefined;
}

export class Inspection {
  /** Set if the file turns out to end here. Only an inspection of the bytes before can tell whether it is sound. */
  cutAt: number | undefined;
  size: number;
  /** Where the first elements of the root's arrays start. */
  readonly records: number[] = [];
  private isSound = true;
  private visited = 0;
  private readonly checksums = new ChecksumSample();
  private readonly summaries = new Map<Declaration, Declared<DeclarationKind>>();

  /** With `isWhole` the tree's data is the file, and nothing follows. */
  constructor(
    readonly tree: FieldTree,
    private readonly isWhole: boolean,
  ) {
    this.size = isWhole ? tree.size : 0;
  }

  get isFile(): boolean {
    return this.isSound && this.size > 0 && this.size <= this.tree.size && !this.checksums.areAllWrong;
  }

  get hasWrongChecksum(): boolean {
    return this.checksums.wrong > 0;
  }

  async run(job: Job): Promise<this> {
    const { tree } = this;
    const root = await tree.evaluate(job, () => tree.root);
    if ((await tree.evaluate(job, () => this.enter(root))) === true)
      await tree.evaluate(job, walker(root, { enter: (field) => this.enter(field) }));
    if (this.isSound) this.isSound = await tree.evaluate(job, () => this.weigh(root));
    return this;
  }

  /** What is worth saying of the file, after the name of its format. */
  async remarks(job: Job): Promise<string[]> {
    const texts: string[] = [];
    for (const summary of this.summaries.values())
      await this.tree.evaluate(job, () => {
        try {
          texts.push(summary.text('text')!.trim());
        } catch (error) {
          reasonOf(error);
        }
      });
    return [...texts.filter(Boolean), ...(this.hasWrongChecksum ? ['wrong checksum'] : [])];
  }

  private enter(field: Field): Step {
    const { spec, parent } = field;
    if (spec.over !== undefined && spec.isAdvisory) return false;
    try {
      if (field.isElement && this.isBeyondSample(field)) return this.skip(parent!) || 'leave';
      if (isRest(field)) return false;
      let step = spec.isAdvisory && field.isAdvisory ? false : this.look(field);
      if (step === true && this.isPassed(field)) step = this.skip(field);
      if (step === 'stop') return step;
      if (!field.problem && (field.shape === 'leaf' || spec.decoding || hasOwnSize(field))) this.reach(field);
      if (field instanceof LeafField && spec.checksum) this.checksums.take(field);
      if (field.isElement && !parent!.parent!.parent && this.records.length < KEPT_RECORDS)
        this.records.push(field.offset);
      this.visited++;
      return this.checksums.isHopeless ? this.refuse(field) : step;
    } catch (error) {
      reasonOf(error);
      return this.refuse(field);
    }
  }

  private skip(field: Field): false | 'stop' {
    if (field.stops) return this.refuse(field);
    this.reach(field);
    return false;
  }

  private look(field: Field): boolean | 'stop' {
    for (const declaration of declarationsOf(field)) {
      const { kind, values } = declaration;
      const isAsked =
        (kind === 'sign' && !values.afterwards && !values.ifEdited) ||
        (kind === 'end' && !this.isWhole) ||
        (kind === 'summary' && !this.summaries.has(declaration));
      const declared = isAsked && declaredAt(declaration, field);
      if (!declared) continue;
      if (kind === 'end') return this.stop(Number(declared.offset('to') - this.tree.origin));
      if (kind === 'summary') this.summaries.set(declaration, declared);
      else if (!declared.holds('test')) return this.refuse(field);
    }
    // The root is weighed last, since that may take all its fields.
    if (isFaulty(field) || (field.parent && !this.weigh(field))) return this.refuse(field);
    return field.shape !== 'leaf' && !field.spec.decoding;
  }

  /** Counts the extents of a structure, and says whether it passes its checks and its last signs. */
  private weigh(field: Field): boolean {
    for (const declaration of declarationsOf(field)) {
      const { kind, values } = declaration;
      const isDue = values.afterwards ?? (values.ifEdited && this.checksums.wrong > 0);
      const isAsked = (kind === 'sign' && isDue) || (kind === 'extent' && !this.isWhole);
      const declared = isAsked && declaredAt(declaration, field);
      if (!declared) continue;
      if (kind === 'extent')
        this.size = Math.max(this.size, Number(declared.offset('to') - this.tree.origin));
      else if (!declared.holds('test')) return false;
    }
    return !isMalformed(field);
  }

  /** True if the rest of the element's array can neither move the end of the file nor be needed to reach it. */
  private isBeyondSample({ parent, place, spec }: Field): boolean {
    if (place.index < (this.visited < THOROUGH ? SAMPLE : 1) || parent!.knownSpan === undefined) return false;
    return this.isWhole || !(mayMoveEnd(spec, 'declaredBeneath') || isRun(parent!));
  }

  /** True of an element that need only be stepped over. */
  private isPassed({ isElement, spec }: Field): boolean {
    return isElement && this.visited > THOROUGH && (this.isWhole || !mayMoveEnd(spec, 'declaredWithin'));
  }

  private reach({ end }: Field): void {
    this.size = Math.max(this.size, end);
  }

  /** A fault in a run of records, after the first, only shows where the file ends. */
  private refuse(field: Field): 'stop' {
    for (let at = field; at.parent && !this.isWhole; at = at.parent)
      if (at.isElement && at.place.index > 0 && !at.parent.problem && isRun(at.parent))
        return this.stop(at.offset);
    return this.stop(0);
  }

  private stop(end: number): 'stop' {
    this.isSound = false;
    if (end > 0 && end <= this.tree.size) this.cutAt = end;
    return 'stop';
  }
}
