import { recogniseAt } from '../../commands/templates/applying.js';
import { templatesOf } from '../../commands/templates/state.js';
import { Job } from '../../engine/base/job.js';
import type { Document } from '../../engine/document/document.js';
import type { TemplateEntry } from '../../engine/templates/entry.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { Ui } from '../core/ui.js';
import { recognitionOf, templatesOnScreen } from './state.js';

const POLL_MS = 300;

/** The templates that fit a document, the best first. They are looked for in the background, and again after edits. */
export function recognisedIn(document: Document, ui: Ui): readonly TemplateEntry[] {
  const state = recognitionOf(document);
  if (state.content === document.content || state.isUnderWay) return state.entries;
  const isFirst = state.content === undefined;
  const look = async (): Promise<void> => {
    const { editor } = ui;
    await templatesOf(editor).library.survey(new Job(), POLL_MS);
    state.content = document.content;
    state.entries = await recogniseAt({ editor, document, job: new Job() }, document.bounds.start, isFirst);
    state.isUnderWay = false;
    ui.refresh();
  };
  state.isUnderWay = true;
  setTimeout(() => void ui.guard(look), isFirst ? 0 : POLL_MS).unref();
  return state.entries;
}

/** Watches the files of the applied templates, for as long as there are any. A broken save keeps the old one. */
export function reloadWhenChanged(ui: Ui): void {
  const state = templatesOnScreen(ui);
  if (state.isWatchingFiles) return;
  const entries = ui.editor.documents.flatMap((document) =>
    appliedTemplates(document).all.flatMap(({ entry }) => (entry.path === undefined ? [] : entry)),
  );
  if (entries.length === 0) return;
  state.isWatchingFiles = true;
  const reload = (entry: TemplateEntry): void => {
    if (!entry.reload()) return;
    ui.message = undefined;
    ui.notify(`Reloaded ${entry.name}`);
  };
  setTimeout(() => {
    for (const entry of entries) void ui.guard(() => reload(entry));
    state.isWatchingFiles = false;
    reloadWhenChanged(ui);
  }, POLL_MS).unref();
}
