import { HexinkError } from '../../engine/base/errors.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { codePageNames } from '../../engine/base/text/code-pages/catalogue.js';
import { quoted } from '../../engine/base/text/format.js';
import { cellWidth } from '../../engine/base/text/terminal-text.js';
import { BYTE_ORDERS, CELL_KINDS } from '../../engine/base/values/cell-format.js';
import type { Document } from '../../engine/document/document.js';
import { kebabCase, type ValueKind } from './parameters.js';
import { bigintKind, choiceKind, integerKind, textKind } from './value-kinds.js';

export interface Setting<T> {
  readonly summary: string;
  readonly kind: ValueKind<T>;
  readonly initial: T;
}

function setting<T>(initial: NoInfer<T>, kind: ValueKind<T>, summary: string): Setting<T> {
  return { initial, kind, summary };
}

const SWITCH: ValueKind<boolean> = {
  label: 'on|off',
  parse: (text) => ['on', 'true'].includes(choiceKind(['on', 'off', 'true', 'false']).parse(text)),
  complete: () => ['on', 'off'],
};

const WIDTH: ValueKind<number | 'auto' | 'default'> = {
  label: 'N|auto|default',
  parse: (text) =>
    /^[a-z]/i.test(text) ? choiceKind(['auto', 'default']).parse(text) : integerKind('N', 1, 100).parse(text),
  complete: () => ['auto', 'default', '8', '16', '32'],
};

const CHARACTER: ValueKind<string> = {
  label: 'CHAR',
  parse(text) {
    if ([...text].length === 1 && cellWidth(text.codePointAt(0)!) === 1) return text;
    throw new HexinkError(`${quoted(text)} is not one narrow, printable character`);
  },
};

const SCROLL_STEP: ValueKind<number | `${number}%`> = {
  label: 'LINES|N%',
  parse: (text) =>
    text.endsWith('%')
      ? `${integerKind('N', 1, 100).parse(text.slice(0, -1))}%`
      : integerKind('LINES', 1, 1_000_000).parse(text),
};

const CODE_PAGE: ValueKind<string> = {
  label: 'NAME',
  parse: (text) => codePage(text).name,
  complete: codePageNames,
};

/** The settings file, the `set` command, the flags and the settings dialog all read this table. */
export const SETTINGS = {
  width: setting(
    'default',
    WIDTH,
    'Bytes a row, 1 to 100; auto fills the window; default is 16, or fewer if narrow',
  ),
  group: setting(1, integerKind('N', 1, 64), 'Bytes a group, 1 to 64'),
  cells: setting('hex', choiceKind(CELL_KINDS), 'How a group is shown and typed'),
  byteOrder: setting(
    'none',
    choiceKind(BYTE_ORDERS),
    'Order of the bytes in a group; with little, 00 50 00 20 shows as 20005000',
  ),
  case: setting('upper', choiceKind(['upper', 'lower']), 'Case of hex digits'),
  offsets: setting('hex', choiceKind(['hex', 'dec']), 'Base in which offsets are shown'),
  codepage: setting('ascii', CODE_PAGE, 'Encoding of the text pane'),
  unprintable: setting('.', CHARACTER, 'Stands for bytes that have no character'),
  pageSize: setting(0n, bigintKind('N'), "Bytes between page dividers; 0 for none, or a device's sectors"),
  pageName: setting('Page', textKind('TEXT'), 'What the info bar calls a page'),
  scrollStep: setting('100%', SCROLL_STEP, 'How far PgUp and PgDn go: lines, or a share of the screen'),
  hexPane: setting(true, SWITCH, 'Show the hex pane'),
  textPane: setting(true, SWITCH, 'Show the text pane'),
  follow: setting(false, SWITCH, 'Keep the caret at the end of a growing file'),
  infoBar: setting(true, SWITCH, 'Show the info bar'),
  hints: setting(true, SWITCH, 'Show the line of key hints'),
  fieldHints: setting(true, SWITCH, 'Name the template field under the caret in the info bar'),
  mouse: setting(true, SWITCH, 'Take the mouse; off leaves selecting text to the terminal'),
  split: setting('auto', choiceKind(['auto', 'side', 'stacked']), 'How two views share the screen'),
  theme: setting('default', textKind('NAME|FILE'), 'Colours: default, light, monochrome or your own'),
  keymap: setting('default', textKind('NAME|FILE'), 'Keys: default, vim or your own'),
  dateOrder: setting('ymd', choiceKind(['ymd', 'dmy', 'mdy']), 'Order of year, month and day in dates'),
  dateSeparator: setting('-', CHARACTER, 'Stands between the parts of a date'),
  backup: setting(false, SWITCH, 'Keep the old version of a file when saving'),
  remember: setting(true, SWITCH, 'Keep places, recent files and histories between runs'),
};

export type SettingName = keyof typeof SETTINGS;
export type Settings = { readonly [Name in SettingName]: (typeof SETTINGS)[Name]['initial'] };

export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

export const DEFAULT_SETTINGS = Object.fromEntries(
  SETTING_NAMES.map((name) => [name, SETTINGS[name].initial]),
) as Settings;

const SPELLINGS = SETTING_NAMES.map(kebabCase);
const SPELLING = choiceKind(SPELLINGS, 'SETTING');

export const SETTING: ValueKind<SettingName> = {
  ...SPELLING,
  parse: (text) => SETTING_NAMES[SPELLINGS.indexOf(SPELLING.parse(text))]!,
};

/** The key may be `page-size` or `pageSize`. */
export const settingOfKey = (key: string): SettingName =>
  SETTING.parse(key.replace(/(?<=[a-z])[A-Z]/g, kebabCase));

export function withSetting(settings: Settings, key: string, value: string | number | boolean): Settings {
  const name = settingOfKey(key);
  return checkSettings({ ...settings, [name]: SETTINGS[name].kind.parse(String(value)) });
}

/** Refuses values that do not go together. */
export function checkSettings(settings: Settings): Settings {
  if (settings.hexPane || settings.textPane) return settings;
  throw new HexinkError('the hex pane and the text pane cannot both be off');
}

/** As it would be typed. */
export function formatSetting(value: Settings[SettingName]): string {
  return typeof value === 'boolean' ? (value ? 'on' : 'off') : String(value);
}

/** 0 if the document has no pages. */
export function pageSizeOf(document: Document, settings: Settings): bigint {
  return settings.pageSize || BigInt(document.store.sectorSize ?? 0);
}

/** A device's own pages are sectors. */
export function pageNameOf(document: Document, settings: Settings): string {
  const isSector = settings.pageSize === 0n && document.store.sectorSize !== undefined;
  return isSector && settings.pageName === DEFAULT_SETTINGS.pageName ? 'Sector' : settings.pageName;
}
