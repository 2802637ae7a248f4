import { HexinkError, type Choice } from '../../engine/base/errors.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Document } from '../../engine/document/document.js';
import { insideOf } from '../../engine/document/outers.js';
import type { View } from '../../engine/document/view.js';
import { memoryStore } from '../../engine/storage/stores/memory-store.js';
import { defineCommand, dialogCommand, type Command, type Requirement } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { option, optional, required, toggle } from '../core/parameters.js';
import { QuestionError } from '../core/question-error.js';
import { choiceKind, integerKind, PATH } from '../core/value-kinds.js';
import { changeSetting } from '../screen/settings-commands.js';
import { addStore, openDocument, type DocumentOptions } from './open-document.js';
import { saveModified } from './save-commands.js';

export const FORMAT = choiceKind(['bin', 'ihex', 'srec']);

const EXISTING = toggle('Refuse a file that does not exist, instead of starting it');

const severalTabs: Requirement = ({ documents }) =>
  documents.length > 1 ? undefined : 'only one file is open';
const isSplit: Requirement = ({ shown }) => (shown.length > 1 ? undefined : 'the screen is not split');

function unsavedError(documents: readonly Document[], verb: 'quit' | 'close', keep: Choice): HexinkError {
  const names = documents.map((document) => document.name).join(', ');
  const [title, doing] = verb === 'quit' ? ['Quit', 'quitting'] : ['Close', 'closing'];
  return new QuestionError(`unsaved edits in ${names}; save first, or use ${verb} --force`, {
    title,
    message: `There are unsaved edits in ${names}. Save them before ${doing}?`,
    choices: [keep, { label: 'Discard', commands: [`${verb} --force`] }],
  });
}

async function openPath(editor: Editor, path: string, options: DocumentOptions): Promise<View> {
  const view = await openDocument(editor, path, options);
  if (view.document.store.isNew) editor.notify(`${path} does not exist yet; saving will make it`);
  return view;
}

function dropView(editor: Editor, view: View): void {
  view.close();
  editor.views.splice(editor.views.indexOf(view), 1);
}

function unsplit(editor: Editor, kept: View): void {
  const other = editor.shown.find((view) => view !== kept);
  editor.shown = [(editor.view = kept)];
  if (other && editor.views.some((view) => view !== other && view.document === other.document)) {
    dropView(editor, other);
  }
}

/** The tabs that were opened inside it go with it. */
export async function closeDocument(editor: Editor, document: Document): Promise<void> {
  for (const inner of insideOf(document, editor.documents).reverse()) await closeDocument(editor, inner);
  if (editor.documents.length === 1) await addStore(editor, memoryStore('untitled'));
  if (editor.result?.document === document) editor.result = undefined;
  const index = editor.documents.indexOf(document);
  editor.documents.splice(index, 1);
  const survivor = editor.shown.find((view) => view.document !== document);
  unsplit(editor, survivor ?? editor.view);
  if (!survivor)
    editor.show(document.store.outer ?? editor.documents[Math.min(index, editor.documents.length - 1)]!);
  for (const view of editor.views.filter((candidate) => candidate.document === document))
    dropView(editor, view);
  await document.close();
}

function tabStepCommand(name: string, summary: string, step: number): Command {
  return defineCommand({
    name,
    menu: 'File',
    summary,
    immediate: true,
    requires: [severalTabs],
    run({ editor, document }) {
      const { documents } = editor;
      editor.show(documents.at((documents.indexOf(document) + step) % documents.length)!);
    },
  });
}

export const tabCommands: readonly Command[] = [
  dialogCommand('open-dialog', 'File', 'Open a file, by its path or from the recent ones'),
  defineCommand({
    name: 'open',
    menu: 'File',
    summary: 'Open a file in a new tab',
    parameters: {
      path: required(PATH),
      format: option(FORMAT, 'Read it as it is, or as HEX or S-records'),
      existing: EXISTING,
    },
    async run({ editor, job }, { path, format, existing }) {
      if (path === '-' && editor.frontend.screen)
        throw new HexinkError('standard input opens only at start-up');
      await openPath(editor, path, { format, existing, job });
    },
  }),
  defineCommand({
    name: 'new',
    menu: 'File',
    summary: 'Open an empty tab',
    run: async ({ editor }) => void (await addStore(editor, memoryStore('untitled'))),
  }),
  defineCommand({
    name: 'close',
    menu: 'File',
    summary: 'Close this file',
    parameters: { force: toggle('Discard unsaved edits') },
    run({ editor, document }, { force }) {
      const inner = insideOf(document, editor.documents).findLast(({ modified }) => modified);
      if (inner && !force) {
        const [own, other] = [document, inner].map((each) => `tab ${editor.documents.indexOf(each) + 1}`);
        throw unsavedError([inner], 'close', {
          label: 'Write back',
          commands: [other!, 'save', own!, 'close'],
        });
      }
      if (document.modified && !force) {
        throw unsavedError([document], 'close', { label: 'Save', commands: ['save', 'close'] });
      }
      return closeDocument(editor, document);
    },
  }),
  tabStepCommand('tab-next', 'Show the next file', 1),
  tabStepCommand('tab-previous', 'Show the previous file', -1),
  dialogCommand('tab-dialog', 'File', 'List the open files'),
  defineCommand({
    name: 'tab',
    menu: 'File',
    summary: 'Show the Nth file; the first is 1',
    immediate: true,
    parameters: { number: required(integerKind('N', 1, 1e6)) },
    run({ editor }, { number }) {
      const document = editor.documents[number - 1];
      if (!document)
        throw new HexinkError(`there is no tab ${number}; the last is ${editor.documents.length}`);
      editor.show(document);
    },
  }),
  defineCommand({
    name: 'split',
    menu: 'View',
    summary: 'Show a second view: of this file, or of another',
    parameters: {
      path: optional(PATH),
      layout: option(choiceKind(['side', 'stacked']), 'Side by side, or one above the other'),
      existing: EXISTING,
    },
    async run({ editor, view, document, job }, { path, layout, existing }) {
      if (layout) changeSetting(editor, 'split', layout);
      unsplit(editor, view);
      let second = path ? await openPath(editor, path, { existing, job }) : view;
      if (second === view) {
        second = editor.newView(document);
        second.resize(view.columns, view.rows);
        second.top = view.top;
        second.moveTo(view.caret);
      }
      editor.shown = [view, (editor.view = second)];
    },
  }),
  defineCommand({
    name: 'unsplit',
    menu: 'View',
    summary: 'Keep only the active view',
    requires: [isSplit],
    run: ({ editor, view }) => unsplit(editor, view),
  }),
  defineCommand({
    name: 'save-quit',
    resizes: true,
    menu: 'File',
    summary: 'Save what has changed, and leave',
    async run({ editor, job }) {
      const others = editor.documents.filter((document) => document !== editor.result?.document);
      await saveModified(editor, others, job);
      await editor.execute(editor.commands.parse('quit --write')!);
    },
  }),
  defineCommand({
    name: 'quit-this',
    resizes: true,
    menu: 'File',
    summary: "Leave, saving or discarding this file's edits; ask about those of other files",
    keysOnly: true,
    parameters: {
      edits: required(choiceKind(['save', 'discard'])),
      force: toggle("Replace another program's change"),
    },
    async run({ editor, document, job }, { edits, force }) {
      const run = (line: string): MaybePromise<void> => editor.execute(editor.commands.parse(line)!);
      const isResult = document === editor.result?.document;
      if (edits === 'save') {
        if (force && !isResult) await run('save --force');
        else if (!isResult) await saveModified(editor, [document], job);
        return run(isResult ? 'quit --write' : 'quit');
      }
      if (!editor.documents.some((other) => other !== document && other.modified)) return run('quit --force');
      await closeDocument(editor, document);
      return run('quit');
    },
  }),
  defineCommand({
    name: 'quit',
    menu: 'File',
    summary: 'Leave; with unsaved edits, ask first',
    parameters: {
      force: toggle('Discard unsaved edits'),
      write: toggle('Write the result to -o without asking'),
    },
    run({ editor }, { force, write }) {
      const { documents, result, frontend } = editor;
      // The first file's edits are not lost under -o: they are the result.
      const goesToOutput = write || !frontend.screen;
      const unsaved = documents.filter(
        (document) => document.modified && !(goesToOutput && document === result?.document),
      );
      if (unsaved.length === 0 || force) return editor.ended.emit({ discarded: force });
      const keep: Choice =
        unsaved[0] === result?.document
          ? { label: 'Write the result', commands: ['quit --write'] }
          : { label: unsaved.length > 1 ? 'Save all' : 'Save', commands: ['save-quit'] };
      throw unsavedError(unsaved, 'quit', keep);
    },
  }),
];
