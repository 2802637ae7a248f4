import { quoteWord } from '../../commands/core/grammar/words.js';
import { completePath } from '../../commands/core/value-kinds.js';
import { remembering } from '../../commands/remembering/state.js';
import { MissingFile } from '../../commands/storage/open-document.js';
import { shortenPath } from '../../engine/base/io/folders.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { shownWidth, type Line } from '../core/cells/line.js';
import type { Hint } from '../core/feature.js';
import type { Key } from '../core/input/events.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField, type TextInputLink } from '../core/widgets/text-field.js';

const PREVIEW_ROWS = 5;
const LABEL = 'Recent ';

/** Its history is the recent files. They are listed under it, so Down leads into them too. */
class PathField extends TextField {
  override get hints(): Hint[] {
    return super.hints.map(([key, meaning]) => [key, key === 'up' ? 'Recent' : meaning]);
  }

  override handleKey(key: Key, input: TextInputLink): boolean {
    const entersList = key.name === 'down' && this.value === '';
    return super.handleKey(entersList ? { ...key, name: 'up' } : key, input);
  }
}

/** Oldest first, less those that are open. Where nothing is remembered, what was typed here in this run. */
function recentPaths(ui: Ui): string[] {
  const { memory } = remembering(ui.editor);
  if (!memory?.isOn) return ui.history('open');
  const open = ui.editor.documents.map(({ store }) => store.identity);
  return memory.recentFiles().flatMap((path) => (open.includes(path) ? [] : shortenPath(path)));
}

/** The end of a path says most. */
function endOf(path: string, width: number): string {
  if (shownWidth(path) <= width) return path;
  const characters = [...path].slice(-width);
  while (characters.length > 0 && shownWidth(characters.join('')) >= width) characters.shift();
  return `…${characters.join('')}`;
}

/** The newest is last, as in a shell, so that Up moves up. */
function recentLines(paths: readonly string[], chosen: number, width: number): Line[] {
  const start = Math.max(0, Math.min(paths.length - PREVIEW_ROWS, chosen < 0 ? Infinity : chosen));
  return paths.slice(start, start + PREVIEW_ROWS).map((path, row) => [
    { text: row === 0 ? LABEL : ' '.repeat(LABEL.length), style: 'muted' },
    { text: endOf(path, width - LABEL.length), style: start + row === chosen ? 'cursorRow' : undefined },
  ]);
}

function newFileQuestion(ui: Ui, path: string, line: string): DialogSpec {
  return {
    title: 'No such file',
    text: escapeControls(`${path} does not exist. Start a new file of that name?`),
    actions: [
      { label: 'Correct the name', run: () => ui.open(openDialog(ui, path)) },
      { label: 'New file', run: () => ui.run(line) },
    ],
  };
}

export function openDialog(ui: Ui, value: string = ''): DialogSpec {
  const history = recentPaths(ui);
  const recent = [...history];
  const path = new PathField({
    label: 'File',
    value,
    continues: true,
    placeholder: 'a path, or ssh://host/path',
    history,
    complete: completePath,
  });
  const preview = (width: number): Line[] => {
    const chosen = recent.indexOf(path.value);
    const showsRecent = chosen >= 0 || (path.value === '' && recent.length > 0);
    return showsRecent ? recentLines(recent, chosen, width) : candidateLines(path, width);
  };
  const open = async (command: string): Promise<void> => {
    const line = `${command} ${quoteWord(path.value)}`;
    try {
      await ui.run(`${line} --existing`);
    } catch (error) {
      if (!(error instanceof MissingFile && ui.editor.policy.create)) throw error;
      ui.open(newFileQuestion(ui, path.value, line));
    }
  };
  return {
    title: 'Open',
    fields: [path],
    preview,
    previewRows: PREVIEW_ROWS,
    actions: [
      { label: 'Open', run: () => open('open') },
      { label: 'Open beside', key: 'ctrl+o', run: () => open('split') },
    ],
  };
}
