import { viewState } from '../../engine/document/owned-state.js';

/** Where `follow-pointer` last put the caret. */
export const pointerLandingOf = viewState((): { offset?: bigint } => ({}));
