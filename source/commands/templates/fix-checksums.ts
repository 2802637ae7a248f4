import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import type { Range } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import type { Document } from '../../engine/document/document.js';
import { Generation } from '../../engine/document/generation.js';
import { Literal } from '../../engine/document/pieces/literal.js';
import { finestParts } from '../../engine/document/pieces/piece.js';
import { Rope } from '../../engine/document/rope.js';
import { applyOverwrites, type Overwrite } from '../../engine/modify/modification.js';
import type { Edit } from '../../engine/templates/audit.js';
import { mendChecksums } from '../../engine/templates/fix-checksums.js';
import { mayHold } from '../../engine/templates/language/spec.js';
import { FieldTree } from '../../engine/templates/tree.js';
import type { Context } from '../core/command.js';
import { applicationsFor } from './applying.js';
import { mendedOf } from './state.js';

const LONGEST_MARKED_COPY = 1024n * 1024n;

/** Bytes written to both copies of a duplicated structure. They count as unedited, so a later edit to one copy stands out. */
class SyncedCopy extends Literal {}

/** True unless the range holds only saved bytes, in their saved order. */
export function isEdited({ content, store }: Document, range: Range): boolean {
  let at = range.start;
  let shift: bigint | undefined;
  for (const { origin, start, length } of finestParts(content.pieces(range))) {
    const isUndone = origin instanceof Generation && start === at;
    const isSaved = origin === store.source && at - start === (shift ??= at - start);
    if (!(isSaved || isUndone || origin instanceof SyncedCopy)) return true;
    at += length;
  }
  return false;
}

async function overwritesFor(edits: readonly Edit[]): Promise<Overwrite[]> {
  const overwrites: Overwrite[] = [];
  for (const { offset, bytes, copy } of edits) {
    if (copy && bytes.size <= LONGEST_MARKED_COPY) {
      const synced = Rope.over(new SyncedCopy(await bytes.bytes()));
      overwrites.push({ offset, bytes: synced }, { offset: copy.from, bytes: synced });
    } else overwrites.push({ offset, bytes });
  }
  return overwrites;
}

function summary(fixed: number, checked: number, hasCopied: boolean): string {
  if (fixed === 0)
    return `${hasCopied ? 'No checksum was wrong' : 'Nothing to fix'}: ${counted(checked, 'checksum')} checked`;
  const others = checked - fixed;
  const rest = others > 0 ? `; ${others} ${others === 1 ? 'was' : 'were'} right already` : '';
  return `Fixed ${counted(fixed, 'checksum')}${rest}`;
}

export async function fixChecksums(context: Context): Promise<void> {
  const { editor, document, job } = context;
  const applications = await applicationsFor(context);
  const before = document.content;
  let content = before.slice(0n, document.bounds.end);
  const mendings = [];
  // The latest template goes first: it may lie inside an earlier one, whose checksums cover its bytes.
  // So may another format that the file is recognised as, such as the archive of a self-extractor.
  const placed = applications.flatMap(({ entry, origin, alternatives }) =>
    [...(document.modified ? alternatives : []), entry].map((each) => ({ entry: each, origin })),
  );
  for (const { entry, origin } of placed) {
    if (!mayHold(entry.template.root, 'hasChecksums')) continue;
    const tree = new FieldTree(entry.template, content, origin);
    const mending = await mendChecksums(tree, (range) => isEdited(document, range), job);
    mendings.push(mending);
    content = mending.content;
  }
  const edits = mendings.flatMap((mending) => mending.edits);
  const audits = mendings.map(({ audit }) => audit);
  const overwrites = await overwritesFor(edits);
  if (document.content !== before) throw new HexinkError('the data changed meanwhile; nothing was fixed');
  applyOverwrites(document, overwrites);

  const fixed = new Set(edits.filter(({ copy }) => !copy).map(({ offset }) => offset)).size;
  const checked = audits.reduce((sum, audit) => sum + audit.checked, 0);
  const left = audits.find((audit) => audit.left)?.left;
  if (left) {
    const done = fixed > 0 ? `fixed ${counted(fixed, 'checksum')}, but this` : 'this';
    throw new NegativeAnswer(`${done} cannot be mended: ${left}`);
  }
  mendedOf(document).content = document.content;
  const warnings = new Set([
    ...edits.flatMap(({ copy }) => copy?.remark ?? []),
    ...audits.flatMap((audit) => [...audit.warnings.values()]),
  ]);
  const outcome = summary(fixed, checked, edits.length > 0);
  if (warnings.size > 0) editor.notify(`${outcome}; ${[...warnings].join('; ')}`, 'warning');
  else if (checked === 0) editor.notify('the template finds no checksum to fix', 'warning');
  else editor.notify(outcome);
}
