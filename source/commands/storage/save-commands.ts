import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import type { Document } from '../../engine/document/document.js';
import { outersOf } from '../../engine/document/outers.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { optional, required, toggle } from '../core/parameters.js';
import { QuestionError } from '../core/question-error.js';
import { PATH } from '../core/value-kinds.js';

const loadSaveDocument = (): Promise<typeof import('./save-document.js')> => import('./save-document.js');
const loadSaveCopy = (): Promise<typeof import('./save-copy.js')> => import('./save-copy.js');

export async function saveModified(editor: Editor, documents: readonly Document[], job: Job): Promise<void> {
  const { document: active } = editor.view;
  // Saving an inner tab edits the one around it, so that comes later.
  for (const document of documents.toSorted((a, b) => outersOf(b).length - outersOf(a).length)) {
    if (!document.modified) continue;
    // A question about a failure acts on the active document, so that has to be the one that failed.
    if (editor.view.document !== document) editor.show(document);
    await (await loadSaveDocument()).saveDocument(editor, document, { isOneOfMany: true }, job);
  }
  if (editor.view.document !== active) editor.show(active);
}

export const saveCommands: readonly Command[] = [
  defineCommand({
    name: 'save',
    resizes: true,
    menu: 'File',
    summary: 'Save the file, or save it as PATH and go on with that',
    parameters: {
      path: optional(PATH),
      force: toggle("Replace another file, or another program's change"),
      noJournal: toggle('Give up crash safety and undo, where the journal does not fit'),
    },
    check({ path }) {
      if (path === '-') throw new HexinkError('save needs a file; -o - writes to standard output');
    },
    async run({ editor, document, job }, { path, ...flags }) {
      if (path !== undefined) return (await loadSaveCopy()).saveAs(editor, document, path, flags, job);
      const { screen } = editor.frontend;
      if (screen && !document.store.save && editor.result?.document !== document)
        return screen.openDialog('save-as-dialog');
      return (await loadSaveDocument()).saveDocument(editor, document, flags, job);
    },
  }),
  defineCommand({
    name: 'save-copy',
    menu: 'File',
    summary: 'Write a copy with the edits so far, and go on with this file',
    parameters: { path: required(PATH), force: toggle('Replace a file that exists') },
    check({ path }) {
      if (path === '-') throw new HexinkError('save-copy needs a file; -o - writes to standard output');
    },
    run: async ({ editor, document, job }, { path, force }) =>
      (await loadSaveCopy()).saveCopy(editor, document, path, force, job),
  }),
  dialogCommand('save-as-dialog', 'File', 'Save under another name'),
  defineCommand({
    name: 'save-all',
    resizes: true,
    menu: 'File',
    summary: 'Save every file that has unsaved edits',
    run: ({ editor, job }) => saveModified(editor, editor.documents, job),
  }),
  defineCommand({
    name: 'reload',
    menu: 'File',
    summary: 'Read the file again, which ends the undo history',
    parameters: { force: toggle('Discard unsaved edits') },
    async run({ editor, document, job }, { force }) {
      if (document.modified && !force) {
        throw new QuestionError(`unsaved edits in ${document.name}; reload --force discards them`, {
          title: 'Reload',
          message: `There are unsaved edits in ${document.name}. Discard them and read the file again?`,
          choices: [
            { label: 'Cancel', commands: [] },
            { label: 'Discard and reload', commands: ['reload --force'] },
          ],
        });
      }
      const remark = await (await loadSaveDocument()).reloadDocument(document, job);
      editor.notify(`Reloaded ${document.name}${remark}`);
    },
  }),
];
