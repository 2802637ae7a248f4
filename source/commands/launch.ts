import type { Invocation } from './command-table.js';
import type { Editor, Policy } from './editor.js';
import type { DocumentOptions } from './open-document.js';
import type { Settings } from './settings.js';
import { exportDocument } from './table/save.js';

export interface Step {
  /** Where the command came from, for messages: `patch.hexink:3`, `--goto`. */
  readonly origin: string;
  readonly invocation: Invocation;
}

/** What the start-up flags ask for, in batch mode and in the editor alike. */
export interface Launch {
  readonly locations: readonly string[];
  readonly documentOptions: DocumentOptions;
  readonly settings: Settings;
  readonly policy: Policy;
  readonly steps: readonly Step[];
  readonly color: 'auto' | 'always' | 'never';
}

/** Writes the first document to where `-o` says, if it was given. */
export async function writeResult(editor: Editor): Promise<void> {
  const { output } = editor.policy;
  if (output === undefined) return;
  const document = editor.documents[0]!;
  await editor.perform('write', (job) => exportDocument(editor, document, output, job));
}
