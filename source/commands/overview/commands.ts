import { attached } from '../../engine/base/attached.js';
import { algorithmNamed, ALGORITHMS, type Algorithm } from '../../engine/checksums/algorithms.js';
import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { counted, quoted } from '../../engine/base/text/format.js';
import { awaitWhole } from '../storage/await-stream.js';
import { defineCommand, dialogCommand, onScreen, type Command } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { optional, required, type ValueKind } from '../core/parameters.js';
import { bigintKind, choiceKind } from '../core/value-kinds.js';

const measure = (): Promise<typeof import('../checksums/measure.js')> => import('../checksums/measure.js');
const jumps = (): Promise<typeof import('./jumps.js')> => import('./jumps.js');

export const ALGORITHM: ValueKind<Algorithm> = {
  label: 'ALGORITHM',
  parse: algorithmNamed,
  complete: () => ALGORITHMS,
};

const DIGEST: ValueKind<string> = {
  label: 'DIGEST',
  parse(text) {
    const digits = /^(?:0x)?((?:[\da-f]{2})+)$/.exec(text.toLowerCase())?.[1];
    if (digits) return digits;
    throw new HexinkError(`${quoted(text)} is not a digest in hex`);
  },
};

/** `rows` is how many the strip had when it was last drawn. */
export const overviewOf = attached<Editor, { isShown: boolean; rows?: number }>(() => ({ isShown: false }));

export const toolCommands: readonly Command[] = [
  dialogCommand(
    'hash-dialog',
    'Tools',
    'Show the checksums and digests of the selection, else of everything',
  ),
  defineCommand({
    name: 'hash',
    subject: 'Tools',
    summary: 'Give one checksum or digest of the selection, else of everything',
    parameters: { algorithm: required(ALGORITHM) },
    run: async (context, { algorithm }) => (await measure()).answerHash(context, algorithm),
  }),
  defineCommand({
    name: 'expect-hash',
    subject: 'Tools',
    summary: 'Fail unless the selection, else everything, has this checksum or digest',
    parameters: { algorithm: required(ALGORITHM), digest: required(DIGEST) },
    run: async (context, { algorithm, digest }) => (await measure()).expectHash(context, algorithm, digest),
  }),
  defineCommand({
    name: 'expect-size',
    subject: 'Tools',
    summary: 'Fail unless the file has this size',
    parameters: { size: required(bigintKind('SIZE')) },
    async run({ document, job }, { size }) {
      await awaitWhole(document, job);
      if (document.size === size) return;
      throw new NegativeAnswer(
        `expected a file of ${counted(size, 'byte')}, found ${counted(document.size, 'byte')}`,
      );
    },
  }),
  defineCommand({
    name: 'histogram',
    subject: 'Tools',
    summary: 'Count each byte value in the selection, else in everything',
    run: async (context) => (await measure()).answerHistogram(context),
  }),
  defineCommand({
    name: 'overview',
    subject: 'View',
    summary: 'Show or hide the map of the whole file: entropy, kind of bytes and marks',
    immediate: true,
    parameters: { state: optional(choiceKind(['on', 'off'])) },
    requires: [onScreen],
    run({ editor }, { state }) {
      const overview = overviewOf(editor);
      overview.isShown = state ? state === 'on' : !overview.isShown;
      if (overview.isShown)
        editor.notify('More bar, more entropy. Marks: d difference, e edit, b bookmark, h hit');
    },
  }),
  defineCommand({
    name: 'overview-next',
    subject: 'Go',
    summary: 'Jump to the next row of the overview',
    run: async ({ editor, view }) =>
      (await jumps()).stepOverview(view, overviewOf(editor).rows ?? view.rows, true),
  }),
  defineCommand({
    name: 'overview-previous',
    subject: 'Go',
    summary: 'Jump to the previous row of the overview',
    run: async ({ editor, view }) =>
      (await jumps()).stepOverview(view, overviewOf(editor).rows ?? view.rows, false),
  }),
  defineCommand({
    name: 'run-next',
    subject: 'Go',
    summary: 'Jump forward past this run of equal bytes',
    run: async (context) => (await jumps()).passRun(context, 'forward'),
  }),
  defineCommand({
    name: 'run-previous',
    subject: 'Go',
    summary: 'Jump back past this run of equal bytes',
    run: async (context) => (await jumps()).passRun(context, 'backward'),
  }),
];
