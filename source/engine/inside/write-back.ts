// Making an inner document's content one edit of the outer one, with all that depends on it mended.
import { HexinkError, NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { lengthOf, rangeAt } from '../base/range.js';
import { DamagedStream } from '../compression/decoder.js';
import { DecodingBudget } from '../compression/limits.js';
import { unpack } from '../compression/unpack.js';
import { Splice } from '../document/change.js';
import type { Rope } from '../document/rope.js';
import type { Overwrite } from '../modify/modification.js';
import type { Find } from '../scan/find.js';
import { mendChecksumsOver } from '../templates/fix-checksums.js';
import type { TemplateLibrary } from '../templates/library.js';
import { treeOf } from './containers.js';
import { gathered } from './gather-overwrites.js';
import { remeasured } from './measures.js';
import { replacementFor, type Replacement } from './replacement.js';
import type { Slot } from './slot.js';
import { surroundingsOf, type Surroundings } from './surroundings.js';

interface Options {
  readonly library: TemplateLibrary;
  /** Write even if a checksum around the slot cannot be mended. */
  readonly force: boolean;
  /** As `replacementFor` takes it. */
  readonly isTight: boolean;
}

export interface WrittenBack {
  /** By how much the outer document grew. */
  readonly growth: bigint;
  readonly padding: bigint;
  readonly checksums: number;
  readonly warnings: readonly string[];
}

/** A checksum around the slot would be left wrong. */
export class Unmendable extends HexinkError {}

const withOverwrites = (content: Rope, overwrites: readonly Overwrite[]): Rope =>
  overwrites.reduce((result, { offset, bytes }) => result.splice(offset, bytes.size, bytes), content);

/** At their offsets once the replacement is made. */
async function mendedMeasures(
  { range, storage, outer }: Slot,
  { held, isMeasured }: Surroundings,
  { length, shift }: Replacement,
  content: Rope,
  job: Job,
): Promise<[bigint, Uint8Array][]> {
  if (!held) return [];
  const { codec = 'none', range: member } = held.member;
  const growth = isMeasured ? length - lengthOf(range) : 0n;
  const contentSize =
    codec === 'none' ? lengthOf(member) + growth : codec === storage.packing ? content.size : undefined;
  const changed = await remeasured(
    treeOf(held.container, outer.content),
    member,
    { contentSize, growth, shift },
    job,
  );
  return Array.from(changed, ([offset, bytes]) => [offset >= range.end ? offset + shift : offset, bytes]);
}

/** What is wrong with a compressed stream, if anything is. */
async function damageTo(
  { packing, offset, size }: Find,
  content: Rope,
  job: Job,
): Promise<string | undefined> {
  const stream = content.slice(offset, offset + size);
  try {
    await unpack(
      packing!,
      stream,
      new DecodingBudget(size).counting(() => {}),
      job,
      { failsFast: true },
    );
    return undefined;
  } catch (error) {
    if (error instanceof DamagedStream) return error.message;
    throw error;
  }
}

/** Changes nothing if it throws. */
export async function writeBack(slot: Slot, content: Rope, options: Options, job: Job): Promise<WrittenBack> {
  const { outer, range } = slot;
  const before = outer.content;
  const around = await surroundingsOf(slot, options.library, job);
  const replacement = await replacementFor(slot, around, content, options.isTight, job);
  const { removed, inserted, length, shift, padding } = replacement;
  const measures = await mendedMeasures(slot, around, replacement, content, job);

  const replaced = before.splice(range.start, removed, inserted);
  const overwrites = await gathered(replaced, measures, job);
  const edited = [
    rangeAt(range.start, length),
    ...measures.map(([offset, bytes]) => rangeAt(offset, bytes.length)),
  ];
  const [checksums, warnings] = [new Set<bigint>(), replacement.warning ? [replacement.warning] : []];
  const leaveWrong = (problem: string): void => {
    if (!options.force) throw new Unmendable(problem);
    warnings.push(problem);
  };
  for (const stream of around.streams) {
    const damage = await damageTo(stream, replaced, job);
    if (damage) leaveWrong(`it would break the ${stream.format} stream around it: ${damage}`);
  }
  for (const container of around.summed) {
    const moves = around.mayResize || container === around.held?.container;
    const end = container.range.end + (moves ? shift : 0n);
    const tree = treeOf(
      { ...container, range: { ...container.range, end } },
      withOverwrites(replaced, overwrites),
    );
    let obstacle: string | undefined;
    try {
      const { edits, audit } = await mendChecksumsOver(tree, edited, job);
      for (const edit of edits) {
        checksums.add(edit.offset);
        overwrites.push(edit);
        edited.push(rangeAt(edit.offset, edit.bytes.size));
      }
      warnings.push(...audit.warnings.values());
      obstacle = audit.left;
    } catch (error) {
      if (!(error instanceof NegativeAnswer)) throw error;
      obstacle = error.message.replace(/^nothing was changed, as /, '');
    }
    if (obstacle)
      leaveWrong(`the checksums of the ${container.entry.name} around it cannot be mended: ${obstacle}`);
  }

  if (outer.content !== before) throw new HexinkError(`${outer.name} changed meanwhile`);
  for (const { offset, bytes } of overwrites)
    outer.store.checkEdit?.(new Splice(offset, bytes.size, bytes.size));
  const group = {};
  slot.fill(removed, inserted, length, group);
  slot.zerosEnd = replacement.zerosEnd ?? slot.zerosEnd;
  for (const { offset, bytes } of overwrites) outer.overwrite(offset, bytes, group);
  return { growth: inserted.size - removed, padding, checksums: checksums.size, warnings };
}
