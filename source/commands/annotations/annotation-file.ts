import type { Block } from '../../engine/annotations/model.js';
import { parseAnnotations, readAnnotations } from '../../engine/annotations/parse.js';
import { PlacedAnnotations } from '../../engine/annotations/placed.js';
import { describeError } from '../../engine/base/errors.js';
import { existsSync, watchName } from '../../engine/base/io/files.js';
import type { Document } from '../../engine/document/document.js';
import { pendingLoader } from '../../engine/storage/stores/source-options.js';
import type { Editor } from '../core/editor.js';
import { annotationSlot, type Problem, type ShownAnnotations } from './state.js';

/** Polling follows the name, so it sees an editor that saves by rename, and a file that is yet to be made. */
const POLL_MS = 200;

/** A line for each offset that lies outside the document. */
export function outOfRangeWarnings(
  document: Document,
  annotations: PlacedAnnotations,
  path: string,
): string[] {
  return annotations.warnings(path, pendingLoader(document.store) ? undefined : document.size);
}

/** The annotation file that a document shows. On screen it follows the file's changes. */
class AnnotationFile implements ShownAnnotations {
  problem: Problem | undefined;
  private placed: PlacedAnnotations | undefined;
  private readonly stopListening: () => void;
  private readonly stopWatching: (() => void) | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly document: Document,
    readonly path: string,
    private blocks: readonly Block[],
  ) {
    this.stopListening = document.events.subscribe(({ kind }) => void (kind === 'closed' && this.close()));
    if (editor.frontend.screen) this.stopWatching = watchName(path, POLL_MS, this.onChange);
  }

  get annotations(): PlacedAnnotations {
    const { addresses } = this.document;
    if (this.placed?.origin !== addresses.toAddress(0n))
      this.placed = new PlacedAnnotations(this.blocks, addresses);
    return this.placed;
  }

  checkOffsets(): void {
    const warnings = outOfRangeWarnings(this.document, this.annotations, this.path);
    this.problem = warnings[0] === undefined ? undefined : { text: warnings[0], severity: 'warning' };
    if (!this.editor.frontend.screen) for (const text of warnings) this.editor.notify(text, 'warning');
  }

  close(): void {
    this.stopListening();
    this.stopWatching?.();
  }

  /** While the file is broken or away, its last good state stays on screen. */
  private readonly onChange = (): void => {
    if (!existsSync(this.path)) return;
    try {
      [this.blocks, this.placed] = [readAnnotations(this.path), undefined];
      this.checkOffsets();
    } catch (error) {
      this.problem = { text: describeError(error), severity: 'error' };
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
  else file.checkOffsets();
}
