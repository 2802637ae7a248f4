import { HexinkError } from '../../engine/base/errors.js';
import {
  DEFAULT_LEAST,
  MAX_LEAST,
  STRING_ENCODINGS,
  type StringEncoding,
} from '../../engine/strings/encodings.js';
import { annotationSlot, shownAnnotations } from './state.js';
import { PRINT_PARAMETERS } from '../print/parameters.js';
import { defineCommand, dialogCommand, type Command, type Requirement } from '../core/command.js';
import { option, required, rest, toggle, type ValueKind } from '../core/parameters.js';
import { choiceKind, integerKind, pathKind, textKind } from '../core/value-kinds.js';

const FILE = pathKind('FILE');
const ENCODING = choiceKind(STRING_ENCODINGS, 'ENCODING');

export const LEAST = integerKind('N', 1, MAX_LEAST);

export const STRING_ENCODING: ValueKind<StringEncoding> = {
  ...ENCODING,
  parse: (text) => ENCODING.parse(text.replace(/[-_]/g, '').replace(/^utf16$/i, 'utf16le')),
};

const annotated: Requirement = ({ view }) =>
  shownAnnotations(view.document) ? undefined : 'no annotation file is shown';

export const annotationCommands: readonly Command[] = [
  defineCommand({
    name: 'annotations-load',
    subject: 'Structure',
    summary: 'Show an annotation file, and follow its changes',
    parameters: { path: required(FILE) },
    async run({ editor, document }, { path }) {
      const { loadAnnotations } = await import('./annotation-file.js');
      loadAnnotations(editor, document, path, editor.policy.create ?? false);
    },
  }),
  defineCommand({
    name: 'annotations-close',
    subject: 'Structure',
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
    subject: 'Structure',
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
    subject: 'Bookmarks',
    summary: 'Write the bookmarks as an annotation file',
    parameters: { path: required(FILE), force: toggle('Replace FILE if it exists') },
    run: async (context, { path, force }) =>
      (await import('./bookmark-files.js')).exportBookmarks(context, path, force),
  }),
  defineCommand({
    name: 'bookmark-import',
    subject: 'Bookmarks',
    summary: 'Add a bookmark for each tag of an annotation file',
    parameters: { path: required(FILE) },
    run: async (context, { path }) =>
      (await import('./bookmark-files.js')).importBookmarks(context, path),
  }),
  dialogCommand('strings-dialog', 'Tools', 'Browse the text in the data'),
  defineCommand({
    name: 'strings',
    subject: 'Tools',
    summary: 'List the runs of text in the selection, or else in everything',
    parameters: {
      length: option(LEAST, `The fewest characters in a run (default ${DEFAULT_LEAST})`),
      encoding: option(STRING_ENCODING, 'ascii (default), utf8, utf16le or utf16be'),
      filter: option(textKind('TEXT'), 'Only runs that hold this, in any case'),
    },
    run: async (context, { length = DEFAULT_LEAST, encoding = 'ascii', filter }) =>
      (await import('../strings/strings.js')).answerStrings(context, { least: length, encoding, filter }),
  }),
  dialogCommand('print-dialog', 'File', 'Print to a file or a printer'),
  defineCommand({
    name: 'print',
    subject: 'File',
    summary: 'Write the rows on numbered pages, as text, HTML or PDF',
    parameters: PRINT_PARAMETERS,
    check({ path, pipe }) {
      if (path !== undefined && pipe !== undefined) throw new HexinkError('give a PATH or --pipe, not both');
      if (pipe?.trim() === '') throw new HexinkError('--pipe needs a command');
    },
    run: async (context, args) => (await import('../print/print.js')).runPrint(context, args),
  }),
];
