import { splitPrefix } from '../../commands/core/grammar/data.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import { ResizeQuestion } from '../../commands/core/size-guard.js';
import { parseMaskedData } from '../../commands/search/pattern.js';
import { isTextPrefix } from '../../commands/search/typed-patterns.js';
import { namesFile } from '../../commands/core/value-kinds.js';
import { NegativeAnswer } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/text/format.js';
import { fixedLength } from '../../engine/search/pattern.js';
import type { Line } from '../core/cells/line.js';
import { resizeDialog } from '../core/resize-dialog.js';
import type { Ui } from '../core/ui.js';
import type { Action } from '../core/widgets/dialog.js';
import type { SearchDialogSpec } from './feature.js';
import { labelled, showBytes } from './search-preview.js';
import { DIALOG_WIDTH, newSearcher } from './searcher.js';

/** What makes a short replacement as long as its hit. */
interface Padding {
  readonly name: string;
  readonly data: string;
}

function paddingsFor(pattern: string): Padding[] {
  const [prefix = 'hex'] = splitPrefix(pattern);
  const spaces = isTextPrefix(prefix) ? [{ name: 'spaces', data: `${prefix}: ` }] : [];
  return [{ name: 'zeros', data: '00' }, ...spaces];
}

export function replaceDialog(ui: Ui): SearchDialogSpec {
  const searcher = ui.keptForm(newSearcher);
  const { form } = searcher;
  const { view } = ui.editor;
  /** The answer to the question about the size. It holds until a field changes. */
  let padding: Padding | undefined;
  /** It may open on With, where an Enter too many must not remove the hit. */
  let isUntouched = true;

  const dataWords = (): string => {
    const flag = form.overwrite.value ? '--overwrite' : padding ? `--pad ${quoteWord(padding.data)}` : '';
    return `${quoteWord(form.dataText)} ${flag}`;
  };

  /** By how much the data is longer than a hit; 0 where that is not known. */
  const growth = (): number => {
    const pattern = searcher.read()?.pattern;
    if (!pattern || pattern.kind === 'regex' || namesFile(form.dataText)) return 0;
    return parseMaskedData(form.dataText).value.length - fixedLength(pattern);
  };

  const describeGrowth = (by: number): string => {
    const bytes = counted(Math.abs(by), 'byte');
    if (form.overwrite.value)
      return by > 0
        ? `This also overwrites ${bytes} after each hit`
        : `This leaves the last ${bytes} of each hit`;
    if (padding) return `${bytes} shorter than a hit, and padded with ${padding.name}`;
    if (by > 0) return `The file grows by ${bytes} a hit, unless you tick Keep the size`;
    return view.insertMode
      ? `The file shrinks by ${bytes} a hit`
      : `${bytes} shorter than a hit: you will be asked whether to pad it`;
  };

  const previewData = (): Line[] => {
    if (!form.pattern.value || namesFile(form.dataText)) return [];
    const data = parseMaskedData(form.dataText);
    const { length } = data.value;
    if (length === 0) return [labelled('Puts', padding?.name ?? 'nothing: hits are removed')];
    const puts = labelled('Puts', `${showBytes(data, ui)}  (${counted(length, 'byte')})`);
    return growth() === 0 ? [puts] : [puts, { text: describeGrowth(growth()), style: 'warning' }];
  };

  /** Runs the command and then `next`. The question about the size also offers to keep it. */
  const replaceAsking = async (command: string, next?: () => Promise<void>): Promise<void> => {
    try {
      await searcher.run(command, dataWords());
    } catch (error) {
      if (!(error instanceof ResizeQuestion)) throw error;
      const question = resizeDialog(error, ui);
      const pad = (chosen: Padding): Action => ({
        label: `Pad with ${chosen.name}`,
        run() {
          padding = chosen;
          return replaceAsking(command, next);
        },
      });
      const pads = growth() < 0 ? paddingsFor(form.patternText).map(pad) : [];
      return ui.open({ ...question, actions: question.actions!.toSpliced(1, 0, ...pads) });
    }
    return next?.();
  };

  const findNext = (): Promise<void> => searcher.findNext();
  const say = (...parts: (string | undefined)[]): void =>
    ui.notify([...new Set(parts)].filter(Boolean).join('. '));

  const goOn = async (): Promise<void> => {
    const done = ui.message?.text;
    try {
      await searcher.findAgain();
      say(done, ui.message?.text);
    } catch (error) {
      if (!(error instanceof NegativeAnswer)) throw error;
      say(done, 'That was the last hit; Esc closes');
    }
  };

  /** Only a hit that has been shown is replaced: the first press finds it. Enter in Find only leads on to With. */
  const replace = async (): Promise<void> => {
    const dialog = ui.dialog!;
    const onlyLeadsOn = dialog.focus === form.pattern || (isUntouched && form.data.value === '');
    isUntouched = false;
    if (!onlyLeadsOn) ui.editor.commands.parse(`replace ${form.words} ${dataWords()}`);
    if (!onlyLeadsOn && searcher.isOnOwnHit) return replaceAsking('replace', goOn);
    if (!searcher.isOnOwnHit) await findNext();
    if (onlyLeadsOn) dialog.focus = form.data;
    const next = form.data.value ? 'Enter replaces this hit' : 'Type what replaces this hit, and press Enter';
    return say(ui.message?.text, `${next}; F3 skips it`);
  };

  return {
    title: 'Replace',
    width: DIALOG_WIDTH,
    placement: 'under',
    fields: [form.pattern, form.data, form.overwrite, ...form.options],
    focus: searcher.isOnOwnHit ? form.data : form.pattern,
    preview: () => searcher.preview().toSpliced(1, 0, ...previewData()),
    previewRows: 3,
    markedSearch: searcher.markedSearch,
    startOn() {
      form.data.value = '';
      return undefined;
    },
    onChange: () => ([padding, isUntouched] = [undefined, false]),
    actions: [
      { label: 'Replace', keepOpen: true, run: replace },
      { label: 'Find next', key: 'f3', keepOpen: true, run: findNext },
      { label: 'Replace all', key: 'alt+a', run: () => replaceAsking('replace-all') },
    ],
  };
}
