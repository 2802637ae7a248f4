import type { Document } from '../../engine/document/document.js';
import { defineCommand, writable, type Command } from '../command.js';
import type { Editor } from '../editor.js';
import { toggle } from '../parameters.js';

export const safetyCommands: readonly Command[] = [
  defineCommand({
    name: 'recover',
    subject: 'File',
    summary: 'Take back the unsaved edits of a run that was cut off',
    parameters: { force: toggle('Lay them over a file that has changed since; check them before saving') },
    requires: [writable],
    async run({ editor, document, job }, { force }) {
      await (await import('../saving/recover.js')).recoverEdits(editor, document, force, job);
    },
  }),
  defineCommand({
    name: 'discard-recovery',
    subject: 'File',
    summary: 'Drop the unsaved edits of a run that was cut off',
    async run({ editor, document }) {
      (await import('../saving/pending-edits.js')).discardPendingEdits(editor, document);
    },
  }),
];

/** Deals with edits that an earlier run left, and on screen starts the log and the watch for other writers. */
export async function protectDocument(editor: Editor, document: Document): Promise<void> {
  await (await import('../saving/protect.js')).protect(editor, document);
}
