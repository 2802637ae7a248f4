import { safetyOf } from '../../commands/storage/state.js';
import { ByteState } from '../../engine/document/chunk-cache.js';
import type { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import type { LogState } from '../../engine/storage/recovery/edit-log.js';
import { mappingsOf } from '../../engine/storage/stores/source-options.js';
import type { CommandHint, Feature } from '../core/feature.js';
const LOG_WORDS: Partial<Record<LogState, string>> = {
  copying: 'copying for recovery',
  incomplete: 'partial recovery',
  failed: 'no recovery',
  absent: 'no recovery',
};

const STATE_WORDS: Readonly<Record<number, string>> = {
  [ByteState.pending]: 'waiting for this byte',
  [ByteState.unreadable]: 'this byte cannot be read',
};

function describeSource({ document, caret }: View): string | undefined {
  const mapping = mappingsOf(document.store)?.at(caret);
  const place = mapping && `${mapping.permissions} ${mapping.name.replace(/^.*\//, '')}`.trimEnd();
  return STATE_WORDS[document.content.peek(caret, 1).states?.[0] ?? ByteState.ready] ?? place;
}

function sourceHints({ store }: Document): CommandHint[] {
  if (mappingsOf(store)) return [['mappings-dialog', 'Mappings']];
  return store.status === 'disconnected' ? [['refresh', 'Reconnect']] : [];
}

function safetyHints(document: Document): CommandHint[] {
  const { outside, hasPendingEdits } = safetyOf(document);
  if (outside && outside !== 'deleted') return [['reload', 'Reload']];
  return hasPendingEdits && !document.modified ? [['recover', 'Recover']] : [];
}

function describeSafety(document: Document): string {
  const { outside, isUnprotected, log } = safetyOf(document);
  const recovery = isUnprotected ? LOG_WORDS.failed : log && LOG_WORDS[log.state];
  return [outside && `${outside} on disk`, recovery].filter(Boolean).join('  ');
}

export const storageFeature: Feature = {
  dialogs: {
    'open-dialog': async (ui) => (await import('./open-dialog.js')).openDialog(ui),
    'tab-dialog': async (ui) => (await import('./tab-dialog.js')).tabDialog(ui),
    'mappings-dialog': async (ui) => (await import('./mappings-dialog.js')).mappingsDialog(ui),
    'save-as-dialog': async (ui) => (await import('./save-as-dialog.js')).saveAsDialog(ui),
  },
  status: ({ document }) => describeSafety(document),
  info: describeSource,
  hints: ({ document }) => [...safetyHints(document), ...sourceHints(document)],
};
