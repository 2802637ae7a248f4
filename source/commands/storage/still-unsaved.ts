import { counted } from '../../engine/base/text/format.js';
import type { Document } from '../../engine/document/document.js';
import type { Editor } from '../core/editor.js';

const MOST_NAMED = 3;

/** The keys that save these documents, the active one not being among them. */
export function keysToSave(editor: Editor, documents: readonly Document[]): string {
  const { frontend, shown, view, focus } = editor;
  const keyFor = (line: string): string => frontend.keyFor?.(line) ?? `:${line}`;
  const hasPanels = (): boolean => Boolean(frontend.screen?.focusable().length);
  const isOpposite = documents.length === 1 && shown.some(({ document }) => document === documents[0]);
  // After the second view, the keys go to the panels.
  const isNext = isOpposite && focus === undefined && (view === shown[0] || !hasPanels());
  return isNext ? `${keyFor('focus-next')}, then ${keyFor('save')}` : keyFor('save-all');
}

/** On screen, a sentence about the other documents that have unsaved edits, if there are any. */
export function stillUnsaved(editor: Editor, saved: Document): string | undefined {
  const others = editor.documents.filter((document) => document !== saved && document.modified);
  if (!editor.frontend.screen || others.length === 0) return undefined;
  const names =
    others.length > MOST_NAMED ? counted(others.length, 'file') : others.map(({ name }) => name).join(', ');
  const [verb, object] = others.length === 1 ? ['is', 'it'] : ['are', 'them'];
  return `${names} ${verb} still unsaved: ${keysToSave(editor, others)} saves ${object}`;
}
