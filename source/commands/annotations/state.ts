import { existsSync, unwatchFile, watchFile } from 'node:fs';
import type { Block } from '../../engine/annotations/model.js';
import { parseAnnotations, readAnnotations } from '../../engine/annotations/parse.js';
import { PlacedAnnotations } from '../../engine/annotations/placed.js';
import type { Document } from '../../engine/document/document.js';
import { describeError } from '../../engine/errors.js';
import { pendingArrival } from '../../engine/stores/source-options.js';
import type { Editor } from '../editor.js';
import { annotationSlot, type ShownAnnotations } from './marks.js';

/** Polling follows the name, so it sees an editor that saves by rename, and a file that is yet to be made. */
const POLL_MS = 200;

/** Warns of offsets outside the data, and gives whether there were any. A screen has room for one. */
export function tellOfStrays(
  editor: Editor,
  document: Document,
  annotations: PlacedAnnotations,
  path: string,
): boolean {
  const warnings = annotations.warnings(path, pendingArrival(document.store) ? undefined : document.size);
  for (const text of editor.frontend.screen ? warnings.slice(0, 1) : warnings) editor.notify(text, 'warning');
  return warnings.length > 0;
}

/** The annotation file that a document shows. On screen it follows the file's changes. */
class AnnotationFile implements ShownAnnotations {
  private placed: PlacedAnnotations | undefined;
  private readonly stopListening: () => void;

  constructor(
    private readonly editor: Editor,
    private readonly document: Document,
    readonly path: string,
    private blocks: readonly Block[],
  ) {
    this.stopListening = document.events.subscribe(({ kind }) => void (kind === 'closed' && this.close()));
    if (editor.frontend.screen) watchFile(path, { interval: POLL_MS, persistent: false }, this.onChange);
  }

  get annotations(): PlacedAnnotations {
    const { addresses } = this.document;
    if (this.placed?.origin !== addresses.toAddress(0n))
      this.placed = new PlacedAnnotations(this.blocks, addresses);
    return this.placed;
  }

  reload(): void {
    this.blocks = readAnnotations(this.path);
    this.placed = undefined;
  }

  warn(): boolean {
    return tellOfStrays(this.editor, this.document, this.annotations, this.path);
  }

  close(): void {
    this.stopListening();
    unwatchFile(this.path, this.onChange);
  }

  /** While the file is broken or away, its last good state stays on screen. */
  private readonly onChange = (): void => {
    if (!existsSync(this.path)) return;
    try {
      this.reload();
      if (!this.warn()) this.editor.notify(`Annotations are up to date with ${this.path}`);
    } catch (error) {
      this.editor.notify(describeError(error), 'error');
    }
    this.editor.changed.emit();
  };
}

/** With `mayBeNew`, a file that does not exist counts as empty until it is made. */
export function loadAnnotations(editor: Editor, document: Document, path: string, mayBeNew: boolean): void {
  const isNew = mayBeNew && !existsSync(path);
  const file = new AnnotationFile(
    editor,
    document,
    path,
    isNew ? parseAnnotations('', path) : readAnnotations(path),
  );
  const slot = annotationSlot(document);
  slot.shown?.close();
  slot.shown = file;
  if (isNew) editor.notify(`${path} does not exist yet; annotating will make it`);
  else file.warn();
}
