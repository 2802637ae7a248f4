import { guardOf } from '../../commands/storage/guard-state.js';
import type { Document } from '../../engine/document/document.js';
import type { LogState } from '../../engine/storage/recovery/edit-log.js';
import type { Feature } from '../core/feature.js';

const LOG_WORDS: Partial<Record<LogState, string>> = {
  copying: 'copying for recovery',
  incomplete: 'partial recovery',
  failed: 'no recovery',
  absent: 'no recovery',
};

function describeSafety(document: Document): string {
  const { outside, isUnprotected, log } = guardOf(document);
  const recovery = isUnprotected ? LOG_WORDS.failed : log && LOG_WORDS[log.state];
  return [outside && `${outside} on disk`, recovery].filter(Boolean).join('  ');
}

export const safetyFeature: Feature = {
  dialogs: {
    'save-as-dialog': async (ui) => (await import('./save-as-dialog.js')).saveAsDialog(ui),
  },
  status: ({ document }) => describeSafety(document),
  hints({ document }) {
    const { outside, hasPendingEdits } = guardOf(document);
    if (outside && outside !== 'deleted') return [['reload', 'Reload']];
    return hasPendingEdits && !document.modified ? [['recover', 'Recover']] : [];
  },
};
