import { HexinkError } from '../../engine/base/errors.js';
import { quoted } from '../../engine/base/text/format.js';
import type { Anchor, View } from '../../engine/document/view.js';
import type { Context } from '../core/command.js';
import { isMotion } from './command-kinds.js';
import { repeatCommand } from './counting.js';
import { MARK_MOTIONS } from './marks.js';
import type { Motion, MotionRequest, Target } from './motion.js';
import type { MotionName, SCROLLS, SELECTINGS } from './names.js';
import { ROW_MOTIONS } from './row-motions.js';
import { onByte } from './rows.js';
import { SEARCH_MOTIONS } from './search-motions.js';
import { aimOf } from './state.js';
import { TEXT_OBJECTS } from './text-objects.js';
import { WORD_MOTIONS } from './word-motions.js';

const MOTIONS: Readonly<Record<MotionName, Motion>> = {
  ...ROW_MOTIONS,
  ...WORD_MOTIONS,
  ...TEXT_OBJECTS,
  ...SEARCH_MOTIONS,
  ...MARK_MOTIONS,
};

export interface MoveArguments {
  readonly name: MotionName;
  readonly argument?: string;
  readonly times?: number;
}

async function targetOfNamed(
  context: Context,
  { name, argument, times }: MoveArguments,
  purpose: MotionRequest['purpose'],
): Promise<Target | undefined> {
  return MOTIONS[name]({ context, given: times, count: times ?? 1, argument, purpose });
}

/** Where a motion leads: one of `vim-move`'s names, or any command line that moves the caret. */
export async function targetOf(
  context: Context,
  motion: string,
  times: number | undefined,
  purpose: MotionRequest['purpose'],
): Promise<Target | undefined> {
  if (Object.hasOwn(MOTIONS, motion))
    return targetOfNamed(context, { name: motion as MotionName, times }, purpose);
  const { editor, view } = context;
  const invocation = editor.commands.parse(motion);
  if (!invocation || !isMotion(invocation.command))
    throw new HexinkError(`${quoted(motion)} is not a motion`);
  if (invocation.command.name === 'vim-move') {
    const args = invocation.args as unknown as MoveArguments;
    return targetOfNamed(context, { ...args, times: times ?? args.times }, purpose);
  }
  const from = view.caret;
  await repeatCommand(context, invocation, times ?? 1);
  const offset = view.caret;
  view.moveTo(from);
  const reach = invocation.command.name.endsWith('-end') ? 'inclusive' : 'exclusive';
  return offset === from || editor.view !== view ? undefined : { offset, reach };
}

/** While movement selects, the caret may rest just past the last byte, as in vim. */
export function goToTarget(view: View, { offset, from, isJump, aim }: Target): void {
  const { anchor } = view;
  if (!anchor?.sticky) {
    if (isJump) view.jumpTo(onByte(view, offset));
    else view.moveTo(onByte(view, offset));
  } else {
    if (isJump) view.centreIfHidden(offset);
    if (from !== undefined) view.anchor = { ...anchor, offset: from };
    view.extendTo(offset, from !== undefined && anchor.shape === 'rows' ? 'span' : anchor.shape);
  }
  Object.assign(aimOf(view), { caret: view.caret, column: aim });
}

export async function move(context: Context, args: MoveArguments): Promise<void> {
  const target = await targetOfNamed(context, args, 'move');
  if (target) goToTarget(context.view, target);
}

export async function scroll(context: Context, way: (typeof SCROLLS)[number], times?: number): Promise<void> {
  const { view } = context;
  if (way !== 'half-down' && way !== 'half-up') return view.place(view.caret, way);
  const rows = times ?? Math.max(1, view.rows >> 1);
  view.scrollTo(view.top + BigInt(way === 'half-down' ? rows : -rows) * BigInt(view.columns));
  await move(context, { name: way === 'half-down' ? 'down' : 'up', times: rows });
}

/** Starts selecting, changes the shape, or with the same shape again stops. */
export async function select(
  context: Context,
  how: (typeof SELECTINGS)[number],
  times: number = 1,
): Promise<void> {
  const { view } = context;
  const anchor = view.anchor?.sticky ? view.anchor : undefined;
  if (how === 'stop') return view.moveTo(onByte(view, view.caret));
  if (how === 'other-end') {
    if (!anchor) return;
    view.anchor = { ...anchor, offset: view.caret };
    return view.extendTo(anchor.offset, anchor.shape);
  }
  const shape: Anchor['shape'] = how === 'bytes' ? 'span' : how;
  if (anchor?.shape === shape) return view.moveTo(onByte(view, view.caret));
  view.anchor = { offset: anchor?.offset ?? view.caret, shape, sticky: true };
  view.extendTo(view.caret, shape);
  if (anchor) return;
  aimOf(view).column = undefined;
  if (times > 1) await move(context, { name: shape === 'rows' ? 'down' : 'right', times: times - 1 });
}
