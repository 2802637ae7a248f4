import { onTestFinished } from 'vitest';
import { COMMANDS } from '../../source/commands/all-commands.js';
import { Editor, type Policy } from '../../source/commands/core/editor.js';
import type { Question, Screen } from '../../source/commands/core/frontend.js';
import { DEFAULT_SETTINGS } from '../../source/commands/core/settings.js';
import { openDocument } from '../../source/commands/storage/open-document.js';

/** In a state file's name, it makes the file that of a run that was cut off. */
export const DEAD_OWNER = '1-0-00000000';

/** An editor that believes it has a screen, and so keeps a log and watches its file. */
export async function onScreen(path: string, policy: Policy = {}) {
  const [messages, questions] = [[] as string[], [] as Question[]];
  const screen = {
    ask: (question: Question) => void questions.push(question),
    send() {},
    adopt() {},
  } as unknown as Screen;
  const frontend = {
    answer() {},
    notify: (message: string) => void messages.push(message),
    screen,
    output() {},
  };
  const editor = new Editor(COMMANDS, frontend, DEFAULT_SETTINGS, policy);
  await openDocument(editor, path);
  onTestFinished(async () => void (await Promise.all(editor.documents.map((open) => open.close()))));
  return {
    editor,
    messages,
    questions,
    bytes: async () => Buffer.from(await editor.view.document.content.bytes()),
    async run(...lines: string[]) {
      for (const line of lines) await editor.run(line);
    },
  };
}
