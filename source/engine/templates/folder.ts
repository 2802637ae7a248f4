import { basename, join } from 'node:path';
import { folderEntries } from '../base/io/files.js';
import { configFolder } from '../base/io/folders.js';

type Entries = ReturnType<typeof folderEntries>;

/** The user's own templates. It may not exist. */
export const templateFolder = (): string => join(configFolder(), 'templates');

export const nameOfFile = (path: string): string => basename(path).replace(/\.(json|ksy)$/i, '');

export const looksLikePath = (text: string): boolean => /[/\\]|\.(json|ksy)$/i.test(text);

function entriesOf(folder: string): Entries {
  try {
    const entries = folderEntries(folder).filter(({ name }) => !name.startsWith('.'));
    return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

/** Those in the folder itself, and then the .ksy files one folder down, where a copy of Kaitai's gallery has them. */
export function ownTemplateFiles(): string[] {
  const folder = templateFolder();
  const entries = entriesOf(folder);
  const named = (within: string, some: Entries, pattern: RegExp): string[] =>
    some.flatMap(({ name }) => (pattern.test(name) ? join(within, name) : []));
  const below = entries.flatMap((entry) => (entry.isFile() ? [] : join(folder, entry.name)));
  return [
    ...named(folder, entries, /(?<!\.schema)\.json$|\.ksy$/i),
    ...below.flatMap((subfolder) => named(subfolder, entriesOf(subfolder), /\.ksy$/i)),
  ];
}
