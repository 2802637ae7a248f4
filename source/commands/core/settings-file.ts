import { describeError } from '../../engine/base/errors.js';
import { JsonFile } from '../../engine/base/io/json-file.js';
import { readTextFile } from '../../engine/base/io/text-file.js';
import validate from '../../generated/settings-validator.cjs';
import { DEFAULT_SETTINGS, withSetting, type Settings } from './settings.js';

const VERSION = 1;

/** The defaults, overridden by what the file says. */
export const readSettings = (path: string): Settings => parseSettings(path, readTextFile(path));

export function parseSettings(path: string, text: string): Settings {
  const file = new JsonFile<Record<string, string | number | boolean>>(path, text, validate);
  let settings = DEFAULT_SETTINGS;
  for (const [key, value] of Object.entries(file.value)) {
    if (key === '$schema') continue;
    if (key === 'version') {
      if (value !== VERSION) throw file.errorAt([key], `this hexink reads version ${VERSION}`);
      continue;
    }
    try {
      settings = withSetting(settings, key, value);
    } catch (error) {
      throw file.errorAt([key], describeError(error));
    }
  }
  return settings;
}
