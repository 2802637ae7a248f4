// One reading of the data for fix-checksums: what is to be written, and what is wrong beyond mending.
import type { Job } from '../base/job.js';
import { lengthOf, rangeAt, type Range } from '../base/range.js';
import { DamagedStream } from '../compression/decoder.js';
import { Rope } from '../document/rope.js';
import { haveSameBytes } from '../document/same-bytes.js';
import { expectedChecksum, holdsValue, rangeBetween } from './checksum-field.js';
import { compressionDamage, describeField } from './describe.js';
import { encodeInteger } from './encode-value.js';
import { ArrayField } from './fields/array-field.js';
import type { Field } from './model/field.js';
import { LeafField } from './fields/leaf-field.js';
import { DataMismatch, reasonOf } from './interruptions.js';
import { amountOf, holds } from './language/expression.js';
import { toPlain } from './language/operators.js';
import { mayHold, type Check } from './language/spec.js';
import { faultAt } from './path-of.js';
import type { FieldTree } from './tree.js';
import { walker } from './walk.js';

/** Of a longer array whose elements are of one size and hold no checksum, only the end is looked at. */
const LONGEST_PLAIN_ARRAY = 4096;
/** Longer copies are compared in the background. */
const LONGEST_READ = 4096;

/** Whether the user has changed a range of the document since it was last saved. */
export type IsEdited = (range: Range) => boolean;

export interface Edit {
  readonly offset: bigint;
  readonly bytes: Rope;
  /** Set if it mends a copy and not a checksum: where the bytes are from, and what to tell the user. */
  readonly copy?: { readonly from: bigint; readonly remark: string };
}

export class Audit {
  readonly edits: Edit[] = [];
  /** By the template's message, so that each is given once. */
  readonly warnings = new Map<string, string>();
  checked = 0;
  /** The first place that does not parse. The walk ends there, and no edit can be trusted. */
  malformed: string | undefined;
  /** The first thing that no edit puts right. */
  left: string | undefined;
  /** The first of those that is a fault of the data, and not of what can be checked. */
  flaw: string | undefined;
  /** The parts so far of each zlib stream that has several. */
  private readonly streams = new Map<string, { readonly title: string; readonly content: Rope }>();

  constructor(
    private readonly tree: FieldTree,
    private readonly isEdited: IsEdited,
    /** What no edit bears on is not looked at, so that damage elsewhere stays as plain as it was. */
    private readonly isOnlyForEdits: boolean = false,
  ) {}

  async run(job: Job): Promise<this> {
    const { tree } = this;
    // A visit that is suspended goes on from the check that it had reached.
    let checksDone = 0;
    const enter = (field: Field): boolean | 'stop' => {
      job.progress = field.inDocument.offset / tree.size;
      const { spec } = field;
      if (spec.isAdvisory && !spec.checksum && field.isAdvisory && !this.isEdited(tree.rangeOf(field)))
        return false;
      const checks = field.type?.kind === 'struct' ? field.type.checks : [];
      // A checksum may hold anything, since it is about to be replaced.
      const problem =
        spec.checksum || spec.rules?.[0]?.isMendable
          ? field.problem
          : describeField(field, { trusting: true }).problem;
      if (problem && field.isAdvisory) return false;
      if (problem) this.malformed = faultAt(field, problem);
      else if (field instanceof LeafField) this.guarded(field, () => this.verify(field));
      for (; checksDone < checks.length && !this.malformed; checksDone++)
        this.guarded(field, () => this.apply(checks[checksDone]!, field));
      const enters = !isLongAndPlain(field);
      if (!enters && field.stops && !field.isAdvisory) this.malformed ??= faultAt(field, 'it is cut short');
      checksDone = 0;
      return this.malformed ? 'stop' : enters;
    };
    const root = await tree.evaluate(job, () => tree.root);
    await tree.evaluate(job, () => enter(root));
    if (!this.malformed) await tree.evaluate(job, walker(root, { enter }));
    // The pass that finds nothing to write has the last word, so only it needs to inflate these.
    if (this.malformed || this.edits.length > 0) return this;
    for (const { title, content } of this.streams.values()) {
      const damage = await zlibDamage(content, job);
      if (damage) this.left ??= `${title}: ${damage}`;
    }
    return this;
  }

  private guarded(field: Field, work: () => void): void {
    try {
      work();
    } catch (error) {
      const reason = reasonOf(error);
      if (!field.isAdvisory) this.left ??= faultAt(field, reason);
    }
  }

  private verify(field: LeafField): void {
    if (this.isOnlyForEdits && !this.isEdited(this.rangeCheckedBy(field))) return;
    const damage = compressionDamage(field);
    if (damage) throw new DataMismatch(damage);
    const expected = expectedChecksum(field);
    if (!expected) return;
    const { value, from, to, flaw } = expected;
    this.flaw ??= flaw && faultAt(field, flaw);
    if (flaw) throw new DataMismatch(flaw);
    if (!holdsValue(field, value)) {
      if (field.stream.decodedFrom) throw new DataMismatch('it is wrong, and lies in decoded data');
      const isMeant = (): boolean =>
        this.isEdited(this.rangeIn(from, to)) || this.isEdited(this.tree.rangeOf(field));
      if ((field.spec.checksum!.onlyIfEdited || field.isAdvisory) && !isMeant())
        throw new DataMismatch('it is wrong, though nothing that it covers was edited');
      const bytes =
        typeof value === 'bigint'
          ? encodeInteger(field, value)
          : Buffer.concat([Buffer.from(String(value), 'hex')], field.size);
      this.edits.push({ offset: this.tree.rangeOf(field).start, bytes: Rope.of(bytes) });
    }
    this.checked++;
  }

  /** What a checksum covers; for any other field, its own bytes. */
  private rangeCheckedBy(field: LeafField): Range {
    const { checksum } = field.spec;
    if (!checksum || field.stream.decodedFrom) return this.tree.rangeOf(field);
    const scope = field.scope(true);
    if (checksum.condition && !holds(checksum.condition, scope)) return this.tree.rangeOf(field);
    return this.rangeIn(...rangeBetween(checksum.from, checksum.to, scope));
  }

  private apply(check: Check, field: Field): void {
    const { kind, condition, message } = check;
    const scope = field.typeScope();
    if (condition && !holds(condition, scope)) return;
    const title = faultAt(field, message);
    if (kind === 'malformed' && !field.isAdvisory) this.malformed = title;
    const isAside = (): boolean =>
      this.isOnlyForEdits && !!field.parent && !this.isEdited(this.tree.rangeOf(field));
    if (kind === 'warning' && !this.warnings.has(message) && !isAside()) this.warnings.set(message, title);
    if (kind === 'malformed' || kind === 'warning' || scope.stream.decodedFrom) return;
    const [from, to] = rangeBetween(check.from!, check.to!, scope);
    const range = this.rangeIn(from, to);
    if (kind === 'unchecked' && this.isEdited(range)) throw new DataMismatch(message);
    if (kind === 'copy') {
      const at = scope.stream.start + amountOf(check.at!, scope, 'offset');
      if (at + to - from > scope.stream.end) throw new DataMismatch(`${message} are not both there`);
      this.matchCopies(range, this.rangeIn(at, at + to - from), message);
    }
    if (kind === 'zlib') {
      const name = check.stream ? `named ${toPlain(check.stream.evaluate(scope))}` : `at ${from}`;
      const stream = this.streams.get(name) ?? { title, content: Rope.EMPTY };
      this.streams.set(name, { ...stream, content: stream.content.concat(this.bytesOf(range)) });
    }
  }

  /** Only an edit tells which of two copies is meant: a wrong checksum may as well come of damage. */
  private matchCopies(first: Range, second: Range, message: string): void {
    if (this.isOnlyForEdits && !this.isEdited(first) && !this.isEdited(second)) return;
    if (this.areAlike(first, second)) return;
    if (this.isEdited(first) === this.isEdited(second))
      throw new DataMismatch(`${message} differ; copy the right one over the other`);
    const [source, target] = this.isEdited(first) ? [first, second] : [second, first];
    const remark = `${message} differed; the edited one was copied over the other`;
    this.edits.push({
      offset: target.start,
      bytes: this.bytesOf(source),
      copy: { from: source.start, remark },
    });
  }

  private areAlike(first: Range, second: Range): boolean {
    const { tree } = this;
    const length = Number(lengthOf(first));
    const read = ({ start }: Range): Buffer => tree.stream.reader.bytes(Number(start - tree.origin), length);
    if (length <= LONGEST_READ) return read(first).equals(read(second));
    const key = `equal ${first.start} ${first.end} ${second.start}`;
    return tree.computed(key, (job) => haveSameBytes(this.bytesOf(first), this.bytesOf(second), job));
  }

  private rangeIn(from: number, to: number): Range {
    return rangeAt(this.tree.origin + BigInt(from), to - from);
  }

  private bytesOf({ start, end }: Range): Rope {
    return this.tree.content.slice(start, end);
  }
}

function isLongAndPlain(field: Field): boolean {
  const { spec } = field;
  const isLong = field instanceof ArrayField && (field.knownCount ?? 0) > LONGEST_PLAIN_ARRAY;
  return isLong && !spec.checksum && !mayHold(spec, 'hasChecksums');
}

/** What is wrong with a zlib stream, its Adler-32 included, if anything is. */
async function zlibDamage(content: Rope, job: Job): Promise<string | undefined> {
  const { zlib } = await import('../compression/deflate.js');
  try {
    await zlib.decode(content, () => {}, job);
    return undefined;
  } catch (error) {
    if (error instanceof DamagedStream) return error.message;
    throw error;
  }
}
