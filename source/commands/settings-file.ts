import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describeError } from '../engine/errors.js';
import { configFolder } from '../engine/io/folders.js';
import { JsonFile } from '../engine/text/json-file.js';
import { readTextFile } from '../engine/text/text-file.js';
import validate from '../generated/settings-validator.cjs';
import { kebabCase } from './parameters.js';
import { DEFAULT_SETTINGS, SETTINGS, type Settings } from './settings.js';
import { SETTING } from './table/view.js';

const VERSION = 1;

/** The name may be `page-size` or `pageSize`. */
export function withSetting(settings: Settings, key: string, value: string | number | boolean): Settings {
  const name = SETTING.parse(key.replace(/(?<=[a-z])[A-Z]/g, kebabCase));
  return { ...settings, [name]: SETTINGS[name].kind.parse(String(value)) };
}

/** The defaults, overridden by the file that is named, else by the user's own if there is one. */
export function loadSettings(given: string | undefined): Settings {
  const path = given ?? join(configFolder(), 'settings.json');
  if (given === undefined && !existsSync(path)) return DEFAULT_SETTINGS;
  const file = new JsonFile<Record<string, string | number | boolean>>(path, readTextFile(path), validate);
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
