import { basename, join } from 'node:path';
import { readdirSync } from '../base/io/files.js';
import { configFolder } from '../base/io/folders.js';

/** The user's own templates. It may not exist. */
export const templateFolder = (): string => join(configFolder(), 'templates');

export const nameOfFile = (path: string): string => basename(path).replace(/\.(json|ksy)$/i, '');

export const looksLikePath = (text: string): boolean => /[/\\]|\.(json|ksy)$/i.test(text);

export function ownTemplateFiles(): string[] {
  const folder = templateFolder();
  try {
    const files = readdirSync(folder).filter((file) => /^[^.].*((?<!\.schema)\.json|\.ksy)$/i.test(file));
    return files.sort().map((file) => join(folder, file));
  } catch {
    return [];
  }
}
