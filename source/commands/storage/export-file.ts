import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { writeToSink, type Content } from '../../engine/storage/content.js';
import { isStandardOutput } from '../../engine/storage/output-target.js';
import { ClosedPipe } from '../../engine/storage/sink.js';
import { writePath, type WriteOptions } from '../../engine/storage/write-path.js';
import type { Editor } from '../core/editor.js';
import { fileExists } from '../core/question-error.js';
import { remoteAccessOf } from './remote-access.js';

export interface ExportFile {
  /** `-` is where answers go. */
  readonly path: string;
  /** Replace a file that is there. */
  readonly force: boolean;
  /** The same command line with --force, for the button that the error offers. */
  readonly retry: string;
}

export function writeOptions(editor: Editor): WriteOptions {
  return {
    writable: editor.policy.writable ?? false,
    access: remoteAccessOf(editor),
    inputs: (output) => editor.inputs(output),
    skipSync: !editor.frontend.screen,
    warn: (message) => editor.notify(message, 'warning'),
  };
}

/** Writes something made from the open documents. */
export async function exportFile(
  editor: Editor,
  { path, force, retry }: ExportFile,
  content: Content,
  job: Job,
): Promise<void> {
  const { output, screen } = editor.frontend;
  if (path === '-' && output) return writeToSink(content, output, job);
  if (path === '-' || (screen && isStandardOutput(path))) throw new HexinkError('give a PATH to write to');
  // Answers that are still held back come first, in case they go to the same place.
  output?.('');
  const ifExists = force ? undefined : fileExists(path, 'add --force to replace it', retry);
  await writePath(path, content, { ...writeOptions(editor), ifExists }, job).catch((error: unknown) => {
    // As with answers, the remaining commands run although the reader has gone.
    if (!(error instanceof ClosedPipe)) throw error;
  });
}
