import { JumpList } from '../../engine/document/jump-list.js';
import { documentState, viewState } from '../../engine/document/owned-state.js';
import type { Rope } from '../../engine/document/rope.js';
import type { Application } from '../../engine/templates/applied.js';
import type { TemplateEntry } from '../../engine/templates/entry.js';
import { TemplateLibrary } from '../../engine/templates/library.js';
import { editorState } from '../core/editor-state.js';

export const STRUCTURE_PANEL = 'structure';

interface Templates {
  /** The shipped templates, the user's, and those loaded by path. */
  readonly library: TemplateLibrary;
  /** The template that was applied or loaded last. */
  chosen?: TemplateEntry;
  isPanelShown: boolean;
  /** The base of every integer on screen. Absent: as each template says. */
  radix?: 'hex' | 'dec';
  /** What the tree was searched for last. */
  sought?: string;
}

export const templatesOf = editorState<Templates>(() => ({
  library: new TemplateLibrary(),
  isPanelShown: false,
}));

/** The places of the links that a view has followed, for `field-back`. */
export const followedLinksOf = viewState((view) => {
  const places = new JumpList();
  view.onDocumentEvent((event) => 'change' in event && places.follow(event.change));
  return places;
});

export interface ChosenField {
  readonly application: Application;
  readonly route: readonly number[];
  /** Once the caret has left this place, the field under it counts instead. */
  readonly caret: bigint;
}

/** The field that was last found, or chosen in the tree. Many may start at the caret, so that cannot tell. */
export const chosenFieldOf = viewState<{ chosen?: ChosenField }>(() => ({}));

/** The content as `fix-checksums` last left it. */
export const mendedOf = documentState<{ content?: Rope }>(() => ({}));
