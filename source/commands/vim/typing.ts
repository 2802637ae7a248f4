// Entering and leaving `edit` mode.
import { HexinkError } from '../../engine/base/errors.js';
import { max } from '../../engine/base/range.js';
import type { Change } from '../../engine/document/change.js';
import { Rope } from '../../engine/document/rope.js';
import type { View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { putAtCaret } from '../document/edit-commands.js';
import { afterTyped, characterAt } from './characters.js';
import type { TypingPlace } from './names.js';
import { refuseTyping } from './refusing.js';
import { noteChange, repeated } from './repeating.js';
import { afterIndent, onByte, rowAt } from './rows.js';
import { vimOf, type Typed } from './state.js';
import { Typing } from './typing-run.js';
import type { UndoStep } from './undoing.js';

const PLACES: Readonly<Record<TypingPlace, (context: Context) => bigint | Promise<bigint>>> = {
  before: (context) => characterAt(context, context.view.caret).start,
  over: (context) => characterAt(context, context.view.caret).start,
  after: (context) => characterAt(context, context.view.caret).end,
  'first-non-blank': (context) => afterIndent(context, rowAt(context.view, context.view.caret)),
  'row-end': ({ view }) => rowAt(view, view.caret).end,
  below: ({ view }) => rowAt(view, view.caret).end,
  above: ({ view }) => rowAt(view, view.caret).start,
};

/** Stops the last stretch of typing from watching its document. */
const stoppers = new WeakMap<Editor, () => void>();

function activeTyping(editor: Editor): Typing | undefined {
  const { typing } = vimOf(editor);
  return editor.isTyping && typing?.view === editor.view ? typing : undefined;
}

function track(editor: Editor, typing: Typing): void {
  const vim = vimOf(editor);
  vim.typing = typing;
  if (vim.lastChange && !vim.isRepeating) vim.lastChange.typed = () => typing.typed;
}

/** Typing that goes on elsewhere is a change of its own, as if `i` or `R` had been pressed there. */
function groupFor(editor: Editor, change: Change): UndoStep | undefined {
  let typing = activeTyping(editor);
  if (!typing) return undefined;
  const { view } = typing;
  if (!typing.continuesWith(change)) {
    typing = new Typing(editor, view, 1);
    if (!typing.continuesWith(change)) return undefined;
    const place = view.insertMode ? 'before' : 'over';
    noteChange(editor, undefined, (context, count) => startTyping(context, place, count));
    track(editor, typing);
  }
  typing.noteEdit(change);
  return typing.step;
}

/** Goes to `edit` mode at the caret. With `step`, what is typed joins that undo step. */
export function enterTyping(
  { editor, view, document }: Context,
  inserts: boolean,
  count: number,
  step?: UndoStep,
): void {
  stoppers.get(editor)?.();
  [editor.isTyping, view.insertMode] = [true, inserts];
  track(editor, new Typing(editor, view, count, step));
  document.openGroup = (change) => groupFor(editor, change);
  const unsubscribe = document.events.subscribe(({ kind }) => {
    const typing = activeTyping(editor);
    if (kind === 'edit' && document.history.nextGroup('undo') === typing?.step) typing?.noteContent();
  });
  stoppers.set(editor, () => {
    unsubscribe();
    document.openGroup = undefined;
  });
}

export async function startTyping(
  context: Context,
  place: TypingPlace,
  count: number | undefined,
): Promise<void> {
  const { editor, view, document } = context;
  if (view.anchor?.sticky)
    refuseTyping(editor, 'a selection cannot be typed into; r fills it and c replaces it');
  if (place !== 'over' && document.fixedSizeReason) refuseTyping(editor, document.fixedSizeReason);
  view.moveTo(await PLACES[place](context));
  noteChange(editor, count, (later, laterCount) => startTyping(later, place, laterCount));
  enterTyping(context, place !== 'over', count ?? 1);
}

/** Types what was typed before. */
export function typeAgain(view: View, { erased, bytes }: Typed): void {
  const from = max(view.document.bounds.start, view.caret - erased);
  if (view.insertMode) view.document.splice(from, view.caret - from, Rope.EMPTY);
  view.moveTo(from);
  if (bytes.size > 0n) putAtCaret(view, bytes, view.insertMode);
}

export async function leaveTyping({ editor, view, job }: Context): Promise<void> {
  const typing = activeTyping(editor);
  try {
    if (typing?.isUnbroken && typing.count > 1) {
      const { typed } = typing;
      const { lastChange, isRepeating } = vimOf(editor);
      if (lastChange && !isRepeating) lastChange.typed = () => typed;
      view.moveTo(afterTyped({ editor, view }));
      if (typed.erased === 0n)
        typeAgain(view, { erased: 0n, bytes: await repeated(typed.bytes, typing.count - 1, job) });
      else throw new HexinkError('typed once: a count does not repeat a Backspace over older bytes');
    }
  } finally {
    stoppers.get(editor)?.();
    const hasTyped = typing?.isUnbroken && typing.typed.bytes.size > 0n;
    const staysPut = view.onLowDigit || (!hasTyped && view.caret === rowAt(view, view.caret).start);
    [editor.isTyping, view.insertMode, vimOf(editor).typing] = [false, false, undefined];
    view.moveTo(onByte(view, view.caret - (staysPut ? 0n : 1n)));
  }
}

export function eraseBack({ editor, view, document }: Context): void {
  const from = afterTyped({ editor, view });
  if (from === document.bounds.start) return;
  const typing = activeTyping(editor);
  const { start } = characterAt({ editor, view }, from - 1n);
  if (view.insertMode) document.splice(start, from - start, Rope.EMPTY);
  else if (typing?.isUnbroken) typing.stepBackTo(start);
  view.moveTo(start);
}
