import { HexinkError } from '../../engine/errors.js';
import type { Document } from '../../engine/document/document.js';
import { writeRope } from '../../engine/io/output.js';
import type { Job } from '../../engine/job.js';
import { defineCommand, type Command } from '../command.js';
import type { Editor } from '../editor.js';

/** Writes the whole document to a path, or to standard output for `-`, and leaves the document as it is. */
export function exportDocument(_editor: Editor, document: Document, path: string, job: Job): Promise<void> {
  return writeRope(path, document.content, job);
}

export const saveCommands: readonly Command[] = [
  defineCommand({
    name: 'save',
    subject: 'File',
    summary: 'Save',
    async run({ document, job }) {
      if (!document.store.save) throw new HexinkError(`${document.name} has no file`);
      await document.store.save(document.content, {}, job);
      document.markSaved();
    },
  }),
];
