import { viewState } from '../../engine/document/owned-state.js';

interface Following {
  /** The caret has yet to go to the end: `follow` was off until now, or more has arrived. */
  isBehind: boolean;
  /** Where it stood in the last frame in which it had to wait. */
  caret?: bigint;
}

export const followingOf = viewState((view) => {
  const following: Following = { isBehind: true };
  view.onDocumentEvent(({ kind }) => {
    if (kind === 'grown' || kind === 'reloaded') following.isBehind = true;
  });
  return following;
});
