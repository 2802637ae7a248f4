import { HexinkError, type Choice } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { counted, formatSize, quoted } from '../../engine/base/text/format.js';
import {
  dropOrphan,
  findOrphans,
  mayStillRepair,
  type Orphan,
} from '../../engine/storage/recovery/orphans.js';
import type { Editor } from '../core/editor.js';
import type { Answer, Question } from '../core/frontend.js';
import { quoteWord } from '../core/grammar/words.js';
import { QuestionError } from '../core/question-error.js';
import { localTime } from './recover.js';

const CONTENTS: Partial<Record<Orphan['file']['kind'], string>> = {
  log: 'Unsaved edits',
  journal: 'The journal of an interrupted save',
  rename: 'The unfinished copy of an interrupted save',
  unused: 'A journal that was set aside',
};

function describeTarget({ target, isTargetMissing }: Orphan): string {
  return `${target ?? 'an unknown file'}${isTargetMissing ? ' (missing)' : ''}`;
}

function answerFor(orphan: Orphan): Answer {
  const { id, file, target = null, isTargetMissing: missing, written, size } = orphan;
  return {
    text: `${id} ${file.kind} ${localTime(written)} ${size} ${describeTarget(orphan)}`,
    data: { id, kind: file.kind, target, missing, written: written.toISOString(), size, path: file.path },
  };
}

function questionAbout(orphans: readonly Orphan[], index: number): Question {
  const orphan = orphans[index]!;
  const { id, file, target, written, size } = orphan;
  const next = orphans.length > 1 ? [`orphans ${orphans[(index + 1) % orphans.length]!.id}`] : [];
  const mayOpen = target !== undefined && target !== 'untitled' && !orphan.isTargetMissing;
  const choices: Choice[] = [
    { label: 'Close', commands: [] },
    ...(next.length > 0 ? [{ label: 'Next', commands: next }] : []),
    ...(mayOpen ? [{ label: 'Open the file', commands: [`open ${quoteWord(target)}`] }] : []),
    { label: 'Drop', commands: [`orphans-drop ${id}`, ...next] },
  ];
  const details = `${localTime(written)}, ${formatSize(BigInt(size))}`;
  return {
    title: `Orphan ${index + 1} of ${orphans.length}`,
    message: `${CONTENTS[file.kind]} of ${describeTarget(orphan)}: ${details}.`,
    choices,
  };
}

function orphanWith(id: string, orphans: readonly Orphan[]): Orphan {
  const orphan = orphans.find((candidate) => candidate.id === id || candidate.file.path === id);
  if (!orphan) throw new HexinkError(`there is no orphan ${quoted(id)}; "orphans" lists them`);
  return orphan;
}

export function listOrphans(editor: Editor, id: string | undefined): void {
  const orphans = findOrphans();
  const chosen = id === undefined ? orphans : [orphanWith(id, orphans)];
  const { screen } = editor.frontend;
  if (chosen.length === 0) editor.notify('There are no orphaned logs or journals');
  else if (screen) screen.ask(questionAbout(orphans, orphans.indexOf(chosen[0]!)));
  else for (const orphan of chosen) editor.frontend.answer(answerFor(orphan));
}

function stillNeeded(kept: readonly Orphan[]): QuestionError {
  const names = kept.map(describeTarget).join(', ');
  const problem = `${counted(kept.length, 'journal')} could still mend a torn file: ${names}`;
  return new QuestionError(`${problem}; open it for editing, or add --force`, {
    title: 'Drop a journal',
    message: `${problem}. Without it, the file stays half-written.`,
    choices: [
      { label: 'Cancel', commands: [] },
      { label: 'Drop it anyway', commands: [`orphans-drop ${kept.map(({ id }) => id).join(' ')} --force`] },
    ],
  });
}

/** With no `ids`, all of them. */
export async function dropOrphans(
  editor: Editor,
  ids: readonly string[],
  force: boolean,
  job: Job,
): Promise<void> {
  const orphans = findOrphans();
  const chosen = ids.length === 0 ? orphans : [...new Set(ids.map((id) => orphanWith(id, orphans)))];
  const kept: Orphan[] = [];
  for (const orphan of chosen) {
    if (!force && (await mayStillRepair(orphan, job))) {
      kept.push(orphan);
      continue;
    }
    dropOrphan(orphan);
    if (!editor.frontend.screen) editor.frontend.answer(answerFor(orphan));
  }
  if (kept.length > 0) throw stillNeeded(kept);
  editor.notify(`Dropped ${counted(chosen.length, 'orphan')}`);
}
