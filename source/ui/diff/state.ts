import { viewState } from '../../engine/document/owned-state.js';

/** Where a view stood after the last alignment. */
export const placeOf = viewState<{ top?: bigint; caret?: bigint; size?: bigint }>(() => ({}));
