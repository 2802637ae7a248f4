import { NegativeAnswer } from '../engine/base/errors.js';
import { insideOf } from '../engine/document/outers.js';
import type { Invocation } from './core/command-table.js';
import type { Editor, Policy } from './core/editor.js';
import type { Settings } from './core/settings.js';
import type { DocumentOptions } from './storage/open-document.js';
import { saveModified } from './storage/save-commands.js';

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
  /** Where the settings came from, or would have if it existed. */
  readonly settingsFile: string;
  readonly policy: Policy;
  readonly steps: readonly Step[];
  readonly color: 'auto' | 'always' | 'never';
}

/** Call once the files are open: an `-o` that would be refused is refused before any work is done. */
export async function checkResult(editor: Editor): Promise<void> {
  const { result, policy } = editor;
  if (result)
    (await import('./storage/save-copy.js')).checkResultPath(editor, result.document, policy.output!);
}

/** Writes the first document, with the edits of the tabs inside it, to where `-o` says. A negative answer if it is gone. */
export async function writeResult(editor: Editor): Promise<void> {
  const { output } = editor.policy;
  if (output === undefined) return;
  const document = editor.result?.document;
  const unwritten = `nothing was written to ${output === '-' ? 'standard output' : output}`;
  if (!document) throw new NegativeAnswer(`${unwritten}: the first file was closed`);
  const inner = insideOf(document, editor.documents);
  if (inner.length > 0) await editor.perform('save', (job) => saveModified(editor, inner, job));
  if (document.store.isNew && !document.modified)
    throw new NegativeAnswer(`${unwritten}: ${document.name} does not exist, and was not edited`);
  const { writeCopy } = await import('./storage/save-copy.js');
  await editor.perform('write', (job) => writeCopy(editor, document, output, job));
}
