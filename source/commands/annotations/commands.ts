import { HexinkError } from '../../engine/base/errors.js';
import { defineCommand, dialogCommand, type Command, type Requirement } from '../core/command.js';
import { option, optional, required, rest, toggle } from '../core/parameters.js';
import { pathKind, textKind } from '../core/value-kinds.js';
import { annotationsBeside, annotationSlot, shownAnnotations } from './state.js';

const FILE = pathKind('FILE');
const annotated: Requirement = ({ view }) =>
  shownAnnotations(view.document) ? undefined : 'no annotation file is shown';

export const annotationsCommands: readonly Command[] = [
  defineCommand({
    name: 'annotations-load',
    menu: 'Structure',
    summary: 'Show an annotation file, by default the one beside this file, and follow its changes',
    parameters: { path: optional(FILE) },
    async run({ editor, document }, { path = annotationsBeside(document) }) {
      if (path === undefined)
        throw new HexinkError(`no annotation file lies beside ${document.name}; name one`);
      const { loadAnnotations } = await import('./annotation-file.js');
      loadAnnotations(editor, document, path, editor.policy.create ?? false);
    },
  }),
  defineCommand({
    name: 'annotations-close',
    menu: 'Structure',
    summary: 'Stop showing the annotation file',
    requires: [annotated],
    run({ document }) {
      const slot = annotationSlot(document);
      slot.shown?.close();
      slot.shown = undefined;
    },
  }),
  dialogCommand('annotate-dialog', 'Structure', 'Write a note on the selection'),
  defineCommand({
    name: 'annotate',
    menu: 'Structure',
    summary: "Tag the selection, or the caret's byte, in the annotation file",
    parameters: {
      words: rest(textKind('TEXT')),
      file: option(FILE, "By default the one that is shown, or else the document's name with .ann"),
    },
    run: async (context, { words, file }) =>
      (await import('./annotate.js')).annotate(context, words.join(' '), file),
  }),
  defineCommand({
    name: 'bookmark-export',
    menu: 'Bookmarks',
    summary: 'Write the bookmarks as an annotation file',
    parameters: { path: required(FILE), force: toggle('Replace FILE if it exists') },
    run: async (context, { path, force }) =>
      (await import('./bookmark-files.js')).exportBookmarks(context, path, force),
  }),
  defineCommand({
    name: 'bookmark-import',
    menu: 'Bookmarks',
    summary: 'Add a bookmark for each tag of an annotation file',
    parameters: { path: required(FILE) },
    run: async (context, { path }) => (await import('./bookmark-files.js')).importBookmarks(context, path),
  }),
];
