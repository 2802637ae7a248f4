import { COMMANDS } from '../../source/commands/all-commands.js';
import { Editor, type Policy } from '../../source/commands/core/editor.js';
import type { Answer } from '../../source/commands/core/frontend.js';
import { DEFAULT_SETTINGS } from '../../source/commands/core/settings.js';
import { addStore, openDocument } from '../../source/commands/storage/open-document.js';
import { memoryStore } from '../../source/engine/storage/stores/memory-store.js';

/** An editor with no screen, on these bytes or on the file at this path. */
export async function editorOn(content: Uint8Array | string, policy: Policy = {}) {
  const answers: Answer[] = [];
  const messages: string[] = [];
  const frontend = {
    answer: (answer: Answer) => void answers.push(answer),
    notify: (message: string) => void messages.push(message),
  };
  const editor = new Editor(COMMANDS, frontend, DEFAULT_SETTINGS, policy);
  if (typeof content === 'string') await openDocument(editor, content);
  else await addStore(editor, memoryStore('data', Uint8Array.from(content)));
  const bytes = async () => Buffer.from(await editor.view.document.content.bytes());
  return {
    editor,
    answers,
    messages,
    bytes,
    hex: async () => (await bytes()).toString('hex'),
    async run(...lines: string[]) {
      for (const line of lines) await editor.run(line);
    },
  };
}
