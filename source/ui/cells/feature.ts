import { isOnPointer } from '../../commands/cells/follow-pointer.js';
import { pointerLandingOf } from '../../commands/cells/state.js';
import { cellFormatOf, isOnWholeCells } from '../../commands/core/caret-cell.js';
import type { CommandHint, Feature } from '../core/feature.js';
import { followGrowth, isFollowingPaused } from './follow.js';
import { dropLeftEntries, typeNumber } from './number-entry.js';

export const cellsFeature: Feature = {
  handleKey: typeNumber,
  beforeFrame(ui) {
    dropLeftEntries(ui);
    followGrowth(ui);
  },
  status(view, { editor: { settings } }) {
    const { kind, size, isPlain, isWhole, littleEndian } = cellFormatOf(settings);
    const order = isWhole && size > 1 ? (littleEndian ? ' LE' : ' BE') : '';
    const follow = settings.follow && (isFollowingPaused(view) ? 'follow paused' : 'follow');
    return [!isPlain && `${kind}${order}`, follow].filter(Boolean).join('  ') || undefined;
  },
  hints(view, { editor: { settings } }) {
    const { kind, size } = cellFormatOf(settings);
    const hints: CommandHint[] = [];
    if (pointerLandingOf.existing(view)?.offset === view.caret) hints.push(['jump-back', 'Back']);
    const showsWords = kind === 'hex' && (size === 4 || size === 8) && isOnWholeCells(view, settings);
    if (showsWords || isOnPointer(view, settings)) hints.push(['follow-pointer', 'Follow pointer']);
    return hints;
  },
};
