import { ByteState } from '../../engine/document/chunk-cache.js';
import { mappingsOf } from '../../engine/storage/stores/source-options.js';
import type { Feature } from '../core/feature.js';

const STATE_WORDS: Readonly<Record<number, string>> = {
  [ByteState.pending]: 'waiting for this byte',
  [ByteState.unreadable]: 'this byte cannot be read',
};

export const sourcesFeature: Feature = {
  dialogs: {
    'mappings-dialog': async (ui) => (await import('./mappings-dialog.js')).mappingsDialog(ui),
  },
  info({ document, caret }) {
    const mapping = mappingsOf(document.store)?.at(caret);
    const place = mapping && `${mapping.permissions} ${mapping.name.replace(/^.*\//, '')}`.trimEnd();
    const state = STATE_WORDS[document.content.peek(caret, 1).states?.[0] ?? ByteState.ready];
    return state ?? place;
  },
  hints({ document: { store } }) {
    if (mappingsOf(store)) return [['mappings-dialog', 'Mappings']];
    return store.status === 'disconnected' ? [['refresh', 'Reconnect']] : [];
  },
};
