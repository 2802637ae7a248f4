import { editorOn } from './editor.js';

/** An editor with no screen, and a way to see its bookmarks as `bookmark-list` prints them. */
export async function bookmarkEditor(content: Uint8Array | string) {
  const opened = await editorOn(content);
  const list = async () => {
    opened.answers.length = 0;
    await opened.run('bookmark-list');
    return opened.answers.map(({ text }) => text);
  };
  return { ...opened, list };
}
