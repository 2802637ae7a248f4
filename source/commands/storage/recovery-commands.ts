import { HexinkError } from '../../engine/base/errors.js';
import type { Document } from '../../engine/document/document.js';
import { defineCommand, writable, type Command } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { optional, rest, toggle } from '../core/parameters.js';
import { textKind } from '../core/value-kinds.js';

export const recoveryCommands: readonly Command[] = [
  defineCommand({
    name: 'recover',
    resizes: true,
    menu: 'File',
    summary: 'Take back the unsaved edits of a run that was cut off',
    parameters: { force: toggle('Lay them over a file that has changed since; check them before saving') },
    requires: [writable],
    async run({ editor, document, job }, { force }) {
      await (await import('./recover.js')).recoverEdits(editor, document, force, job);
    },
  }),
  defineCommand({
    name: 'discard-recovery',
    menu: 'File',
    summary: 'Drop the unsaved edits of a run that was cut off',
    async run({ editor, document }) {
      (await import('./pending-edits.js')).discardPendingEdits(editor, document);
    },
  }),
  defineCommand({
    name: 'orphans',
    menu: 'File',
    summary: 'List the logs and journals that runs which were cut off have left behind',
    parameters: { id: optional(textKind('ID')) },
    needsNoFile: true,
    async run({ editor }, { id }) {
      (await import('./orphans.js')).listOrphans(editor, id);
    },
  }),
  defineCommand({
    name: 'orphans-drop',
    menu: 'File',
    summary: 'Remove orphaned logs and journals',
    parameters: {
      ids: rest(textKind('ID')),
      all: toggle('Every one of them'),
      force: toggle('Even a journal that could still mend a torn file'),
    },
    needsNoFile: true,
    check({ ids, all }) {
      if (all === ids.length > 0) throw new HexinkError('give either IDs, which "orphans" lists, or --all');
    },
    async run({ editor, job }, { ids, force }) {
      await (await import('./orphans.js')).dropOrphans(editor, ids, force, job);
    },
  }),
];

/** Deals with edits that an earlier run left, and on screen starts the log and the watch for other writers. */
export async function startSafetyChecks(editor: Editor, document: Document): Promise<void> {
  await (await import('./safety-checks.js')).runSafetyChecks(editor, document);
}
