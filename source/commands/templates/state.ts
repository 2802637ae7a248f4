import { JumpList } from '../../engine/document/jump-list.js';
import { viewState } from '../../engine/document/owned-state.js';
import { TemplateLibrary, type TemplateEntry } from '../../engine/templates/library.js';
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
