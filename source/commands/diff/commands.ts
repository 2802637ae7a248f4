import { defineCommand, dialogCommand, writable, type Command, type Requirement } from '../core/command.js';
import { option, optional, required, toggle } from '../core/parameters.js';
import { choiceKind, integerKind, PATH } from '../core/value-kinds.js';
import { diffViewOf } from './state.js';

const diffView = (): Promise<typeof import('./diff-view.js')> => import('./diff-view.js');
const changes = (): Promise<typeof import('./changes.js')> => import('./changes.js');

export const PATCH_FORMAT = choiceKind(['ips', 'bps']);

const inDiffView: Requirement = (editor) =>
  diffViewOf(editor) ? undefined : 'no files are being compared; diff-view starts that';
const edited: Requirement = ({ view }) => (view.document.modified ? undefined : 'there are no unsaved edits');

const force = toggle('Replace a file that is there');

export const diffCommands: readonly Command[] = [
  dialogCommand('compare-dialog', 'Compare', 'Choose a file to compare this one with'),
  defineCommand({
    name: 'diff-view',
    menu: 'Compare',
    summary: 'Compare with another file, side by side: by default the next tab',
    parameters: {
      path: optional(PATH),
      tab: option(integerKind('N', 1, 1e6), 'Compare with this tab'),
      byOffset: toggle('Compare each byte with the one at the same offset'),
      existing: toggle('Refuse a PATH that does not exist'),
    },
    run: async (context, args) => (await diffView()).openDiffView(context, args),
  }),
  defineCommand({
    name: 'diff-next',
    menu: 'Compare',
    summary: 'Go to the next difference',
    requires: [inDiffView],
    run: async (context) => (await diffView()).stepToDifference(context, true),
  }),
  defineCommand({
    name: 'diff-previous',
    menu: 'Compare',
    summary: 'Go to the previous difference',
    requires: [inDiffView],
    run: async (context) => (await diffView()).stepToDifference(context, false),
  }),
  defineCommand({
    name: 'diff-take',
    menu: 'Compare',
    summary: 'Take the difference at the caret over to the other side',
    requires: [inDiffView],
    run: async (context) => (await diffView()).copyDifference(context, 'there'),
  }),
  defineCommand({
    name: 'diff-fetch',
    menu: 'Compare',
    summary: 'Fetch the difference at the caret from the other side',
    requires: [inDiffView, writable],
    run: async (context) => (await diffView()).copyDifference(context, 'here'),
  }),
  dialogCommand('diff-dialog', 'Compare', 'Show the table of differences', [inDiffView]),
  defineCommand({
    name: 'diff-list',
    menu: 'Compare',
    summary: 'List the differences',
    requires: [inDiffView],
    run: async (context) => (await diffView()).listDifferences(context),
  }),
  defineCommand({
    name: 'diff-mode',
    menu: 'Compare',
    summary: 'Switch between following insertions and comparing offset by offset',
    requires: [inDiffView],
    run: async ({ editor }) => (await diffView()).switchMode(editor),
  }),
  defineCommand({
    name: 'diff-close',
    menu: 'Compare',
    summary: 'Stop comparing, and keep only the active view',
    requires: [inDiffView],
    run({ editor, view }) {
      diffViewOf(editor)!.live.close();
      editor.shown = [view];
    },
  }),
  defineCommand({
    name: 'changes',
    menu: 'Compare',
    summary: 'List the unsaved changes of this file',
    run: async (context) => (await changes()).listChanges(context),
  }),
  dialogCommand('export-dialog', 'Compare', 'Write the unsaved edits as a script or a patch', [edited]),
  defineCommand({
    name: 'export-script',
    menu: 'Compare',
    summary: 'Write the unsaved edits as a script that refuses any other file',
    parameters: { path: required(PATH), force },
    requires: [edited],
    run: async (context, args) => (await changes()).exportScript(context, args),
  }),
  defineCommand({
    name: 'export-patch',
    menu: 'Compare',
    summary: 'Write the unsaved edits as an IPS or BPS patch',
    parameters: {
      path: required(PATH),
      format: option(PATCH_FORMAT, 'By default, the extension of PATH'),
      force,
    },
    requires: [edited],
    run: async (context, args) => (await changes()).exportPatch(context, args),
  }),
  defineCommand({
    name: 'patch-apply',
    menu: 'Compare',
    summary: 'Apply an IPS or BPS patch to this file, as one edit',
    parameters: { path: required(PATH) },
    requires: [writable],
    run: async (context, { path }) => (await changes()).patchDocument(context, path),
  }),
];
