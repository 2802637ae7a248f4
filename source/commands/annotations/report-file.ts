import { HexinkError } from '../../engine/errors.js';
import { statSync } from '../../engine/io/files.js';
import { writeOutput, type Sink } from '../../engine/io/output.js';
import { checkNotInput } from '../../engine/io/same-file.js';
import type { Editor } from '../editor.js';
import { fileExists } from '../question-error.js';

export interface ReportFile {
  /** `-` is where answers go. */
  readonly path: string;
  /** Replace a file that is there. */
  readonly force: boolean;
  /** The command line that would do so. */
  readonly retry: string;
}

/** Writes something made from the open documents, and never over one of them. */
export async function writeReport(
  editor: Editor,
  { path, force, retry }: ReportFile,
  produce: (sink: Sink) => Promise<void> | void,
): Promise<void> {
  const { output } = editor.frontend;
  if (path === '-') {
    if (!output) throw new HexinkError('give a PATH to write to');
    return produce(output);
  }
  checkNotInput(
    path,
    editor.documents.map(({ store }) => store.identity),
  );
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isBlockDevice()) throw new HexinkError(`${path} is a disk; write to a file`);
  if (!force && existing?.isFile()) throw fileExists(path, 'add --force to replace it', retry);
  await writeOutput(path, produce);
}
