import { dirname } from 'node:path';
import { describeError, HexinkError } from '../../engine/base/errors.js';
import { withMember } from '../../engine/base/io/edit-json.js';
import { absolutePath, existsSync, statSync } from '../../engine/base/io/files.js';
import { findConfigFile } from '../../engine/base/io/folders.js';
import { readSmallFile } from '../../engine/base/io/small-file.js';
import { decodeText, editText, TEXT_FILE_LIMIT } from '../../engine/base/io/text-file.js';
import type { Job } from '../../engine/base/job.js';
import { Rope } from '../../engine/document/rope.js';
import { makeOwnFolder } from '../../engine/storage/own-files.js';
import { isSameFile } from '../../engine/storage/same-file.js';
import { writePath } from '../../engine/storage/write-path.js';
import type { Editor } from '../core/editor.js';
import { kebabCase } from '../core/parameters.js';
import { parseSettings } from '../core/settings-file.js';
import { checkSettings, settingOfKey, type SettingName, type Settings } from '../core/settings.js';
import { settingsFileOf } from './state.js';

const NEW_FILE = '{\n  "version": 1\n}\n';

/** The themes and keymaps that are no files. */
export const BUILT_IN_NAMES = { theme: ['default', 'light', 'monochrome'], keymap: ['default', 'vim'] };

/** As it works from any folder. One that is not there would keep the editor from starting. */
function lastingName(kind: 'theme' | 'keymap', name: string): string {
  if (BUILT_IN_NAMES[kind].includes(name.toLowerCase())) return name;
  const path = findConfigFile(kind, name, BUILT_IN_NAMES[kind]);
  if (!existsSync(path)) throw new HexinkError(`the ${kind} ${name} does not exist`);
  return path === name ? absolutePath(path) : name;
}

function storedValue(name: SettingName, settings: Settings): string | number | boolean {
  if (name === 'theme' || name === 'keymap') return lastingName(name, settings[name]);
  const value = settings[name];
  if (typeof value !== 'bigint') return value;
  return value <= Number.MAX_SAFE_INTEGER ? Number(value) : String(value);
}

/** The file as it is now, so that what others have put there since start-up stays. */
function readPresent(editor: Editor, path: string): Uint8Array {
  if (!existsSync(path)) return Buffer.from(NEW_FILE);
  if (!statSync(path).isFile()) throw new HexinkError(`${path} is not a regular file`);
  if (editor.documents.some(({ store }) => isSameFile(path, store.identity)))
    throw new HexinkError(`${path} is open here; close it first`);
  return readSmallFile(path, TEXT_FILE_LIMIT);
}

/** Gives the settings that the file did not have already. */
async function writeChanged(editor: Editor, path: string, job: Job): Promise<SettingName[]> {
  const { settings } = editor;
  const present = readPresent(editor, path);
  const stored = parseSettings(path, decodeText(present, path));
  const names = [...settingsFileOf(editor).changed].filter((name) => settings[name] !== stored[name]);
  if (names.length === 0) return names;
  const withValue = (text: string, name: SettingName): string => {
    const isIt = (key: string): boolean =>
      key !== '$schema' && key !== 'version' && settingOfKey(key) === name;
    return withMember(text, kebabCase(name), storedValue(name, settings), isIt);
  };
  const bytes = editText(present, (text) => names.reduce(withValue, text));
  // The next start must be able to read it.
  checkSettings(parseSettings(path, decodeText(bytes, path)));
  if (!existsSync(path)) makeOwnFolder(dirname(absolutePath(path)));
  const warn = (message: string): void => editor.notify(message, 'warning');
  // The settings file is an input of the run, but is read only to be amended.
  await writePath(path, Rope.of(bytes), { writable: false, inputs: () => [], warn }, job);
  return names;
}

export async function saveSettings(editor: Editor, job: Job): Promise<void> {
  const { path, changed } = settingsFileOf(editor);
  if (changed.size === 0)
    return editor.notify('There is no changed setting to save; a flag holds for one run');
  const names = await writeChanged(editor, path!, job).catch((error: unknown) => {
    throw new HexinkError(`settings not saved: ${describeError(error)}`);
  });
  changed.clear();
  editor.notify(
    names.length > 0
      ? `Saved ${names.map(kebabCase).join(', ')} to ${path}`
      : 'These settings are saved already',
  );
}
