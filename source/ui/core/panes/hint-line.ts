import type { Editor } from '../../../commands/core/editor.js';
import type { Job } from '../../../engine/base/job.js';
import { LatestResult } from '../../../engine/base/memoize.js';
import { keyLabel } from '../../../keymap/key-name.js';
import { hasPlaceholder } from '../../../keymap/placeholders.js';
import type { Rect, Size } from '../cells/canvas.js';
import { paintLine, resolveStyle, wrap, type Line } from '../cells/line.js';
import { styleId } from '../cells/style.js';
import { featuresWith, type CommandHint, type Hint } from '../feature.js';
import type { Region } from '../layout/region.js';
import type { Ui } from '../ui.js';

const ALWAYS: readonly CommandHint[] = [
  ['palette', 'Commands'],
  ['help', 'Help'],
  ['quit', 'Quit'],
];

const SAVE: CommandHint = ['save', 'Save'];
const UNDO: CommandHint = ['undo', 'Undo'];

/** In order of need: those that do not fit are left out. */
const USUAL: readonly CommandHint[] = [
  ['search-dialog', 'Find'],
  ['select-mode', 'Select'],
  ['goto-dialog', 'Go to'],
  SAVE,
  UNDO,
  ['insert-mode', 'Insert'],
  ['inspector', 'Inspect'],
  ['menu', 'Menu'],
];

const WITH_SELECTION: readonly CommandHint[] = [
  ['fill-dialog', 'Fill'],
  ['modify-dialog', 'Modify'],
  ['copy', 'Copy'],
  ['cut', 'Cut'],
];

const IN_NORMAL_MODE: readonly CommandHint[] = [
  ['mode insert', 'Insert'],
  ['mode overwrite', 'Overwrite'],
];

/** A job that ends sooner is never shown. */
const PROGRESS_AFTER_MS = 120;
const BAR_CELLS = 20;
const MESSAGE_ROWS = 4;

const labels = new Map<string, string>();

/** `^S` for `ctrl+s`. Remembered, since every frame asks again. */
function shortLabel(key: string): string {
  if (!labels.has(key)) {
    labels.set(
      key,
      /^[a-z\d+_]+$|^(ctrl\+)?.$/.test(key) ? keyLabel(key).replace(/^Ctrl\+(.)$/, '^$1') : key,
    );
  }
  return labels.get(key)!;
}

function boundHints(hints: readonly CommandHint[], ui: Ui): Hint[] {
  const { keymap, modes } = ui;
  return hints.flatMap(([line, meaning]) => {
    const [keys] = keymap.keysFor(line, modes);
    return keys ? [[keys.includes(' ') ? keyLabel(keys) : keys, meaning] as const] : [];
  });
}

/** Those that may be dropped for want of room, and those that end the line whatever happens. */
type Hints = readonly [optional: readonly Hint[], closing: readonly Hint[]];

function hintsForBytes(ofFeatures: readonly CommandHint[], ui: Ui): Hints {
  const { editor } = ui;
  const { view } = editor;
  const ofSelection = view.selection ? WITH_SELECTION : [];
  const { hexPane, textPane } = editor.settings;
  const pane: CommandHint[] = hexPane && textPane ? [['pane', view.pane === 'hex' ? 'Text' : 'Hex']] : [];
  const situational: CommandHint[] = [
    ...(ui.modes.includes('edit') ? [['mode normal', 'Stop typing'] as const] : []),
    // A selection that is being made by hand comes first. Any other, such as a hit, is its subject's to explain.
    ...(view.anchor
      ? [...ofSelection, ['select-dialog', 'By numbers'] as const, ...ofFeatures, ...pane]
      : [...ofFeatures.slice(0, 2), ...pane, ...ofSelection, ...ofFeatures]),
    ...(ui.modes.includes('normal') ? IN_NORMAL_MODE : []),
    ...(editor.shown.length > 1 ? [['focus-next', 'Other side'] as const] : []),
    ...(editor.documents.length > editor.shown.length ? [['tab-next', 'Next file'] as const] : []),
  ];
  const { modified } = view.document;
  const ordered = [...(modified ? [SAVE] : []), ...situational, ...(modified ? [UNDO] : []), ...USUAL];
  return [boundHints([...new Set(ordered)], ui), boundHints(ALWAYS, ui)];
}

function argumentHint(line: string, { editor, modes }: Ui): Hint {
  const isHex = hasPlaceholder(line, '<byte>') && modes.includes('hex');
  return [isHex ? 'Two digits' : 'One key', editor.commands.find(line.split(' ')[0]!)?.summary ?? ''];
}

const latestHints = new LatestResult<Hints>();

function currentHints(ui: Ui): Hints {
  const { dialog, focusedPanel, editor, keymap, modes } = ui;
  if (dialog) return [dialog.hints, [['esc', 'Close']]];
  if (focusedPanel) return [focusedPanel.hints ?? [], [['esc', 'Back to bytes']]];
  const { view, settings, shown, documents } = editor;
  const { unfilledLine } = ui.keys;
  if (unfilledLine) return [[argumentHint(unfilledLine, ui)], [['esc', 'Cancel']]];
  const ofFeatures = featuresWith(ui, 'hints').flatMap((feature) => feature.hints(view, ui));
  const state = [!view.selection, !view.anchor, view.document.modified, shown.length, documents.length];
  const inputs = [keymap, settings, modes.join(), ofFeatures.join(), state.join()];
  return latestHints.of(ui, inputs, () => hintsForBytes(ofFeatures, ui));
}

export function hintRegion(rect: Rect, ui: Ui): Region {
  let painted: Hints | undefined;
  const paint: Region['paint'] = (canvas) => {
    const [optional, closing] = (painted = currentHints(ui));
    const widthOf = ([key, meaning]: Hint): number => shortLabel(key).length + meaning.length + 3;
    let room = canvas.width + 1 - closing.reduce((sum, hint) => sum + widthOf(hint), 0);
    let x = 1;
    for (const [key, meaning] of [...optional.filter((hint) => (room -= widthOf(hint)) >= 0), ...closing]) {
      x = canvas.text(x, 0, shortLabel(key), styleId(ui.theme.key));
      x = canvas.text(x + 1, 0, meaning) + 2;
    }
  };
  const followCaret: Region['paint'] = (canvas) => {
    if (currentHints(ui) === painted) return;
    canvas.fill(0);
    paint(canvas);
  };
  return { name: 'hints', rect, paint, followCaret };
}

function progressLine({ label, progress }: Job): Line {
  const share = Math.max(0, Math.min(1, progress ?? 0));
  const bar = '█'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '░');
  const amount =
    progress === undefined
      ? ['...  ']
      : [' ', { text: bar, style: 'accent' as const }, ` ${Math.floor(share * 100)}%  `];
  return [label, ...amount, { text: 'Esc', style: 'key' }, ' Cancel'];
}

/** The job whose progress is on screen, unless a message is. */
export function shownJob({ jobs }: Editor): Job | undefined {
  return [...jobs].find(({ startedAt }) => Date.now() - startedAt >= PROGRESS_AFTER_MS);
}

/** A message or a job's progress, over the last rows of the screen. Also unfinished keys, if there is no info bar. */
export function messageRegion({ width, height }: Size, ui: Ui): Region | undefined {
  const { message, keys, editor, theme } = ui;
  const job = shownJob(editor);
  let lines: Line[];
  if (keys.isPending && !editor.settings.infoBar) lines = [`${keys.typed} ...`];
  else if (job && (!message || editor.busy)) lines = [progressLine(job)];
  else if (message)
    lines = wrap(message.text.slice(0, 2000), width - 2).slice(0, Math.min(MESSAGE_ROWS, height));
  else return undefined;
  const isGrave = message && message.severity !== 'info' && typeof lines[0] === 'string';
  const style = resolveStyle(isGrave ? message.severity : undefined, theme);
  return {
    name: 'message',
    rect: { x: 0, y: height - lines.length, width, height: lines.length },
    paint(canvas) {
      canvas.fill(style);
      lines.forEach((line, y) => paintLine(canvas, 1, y, line, theme, style));
    },
  };
}
