import { readableOn } from '../../../engine/base/color.js';
import { findConfigFile } from '../../../engine/base/io/folders.js';
import { JsonFile } from '../../../engine/base/io/json-file.js';
import { readTextFile } from '../../../engine/base/io/text-file.js';
import type { Mark } from '../../../engine/base/mark.js';
import { didYouMean } from '../../../engine/base/text/did-you-mean.js';
import validate from '../../../generated/theme-validator.cjs';
import type { Style } from '../cells/style.js';
import defaultTheme from './default.json' with { type: 'json' };
import lightTheme from './light.json' with { type: 'json' };
import monochromeTheme from './monochrome.json' with { type: 'json' };

/** A part of the screen that has a style of its own. */
export type Role = keyof typeof defaultTheme.styles;
export type Theme = Readonly<Record<Role, Style>>;

/** A theme file's content. The roles that it leaves out come from the theme that it extends. */
export interface ThemeJson {
  readonly extends?: string;
  readonly styles: Partial<Theme>;
}

export const BUILT_IN_THEMES = {
  default: defaultTheme.styles,
  light: { ...defaultTheme.styles, ...lightTheme.styles },
  monochrome: monochromeTheme.styles,
} satisfies Record<string, Theme>;

const builtIn = (name: string): Theme | undefined =>
  Object.entries(BUILT_IN_THEMES).find(([key]) => key === name.toLowerCase())?.[1];

export function parseTheme(name: string, text: string): Theme {
  const file = new JsonFile<ThemeJson>(name, text, validate);
  const base = builtIn(file.value.extends ?? 'default')!;
  const unknown = Object.keys(file.value.styles).find((role) => !Object.hasOwn(base, role));
  if (unknown)
    throw file.errorAt(['styles', unknown], `unknown role${didYouMean(unknown, Object.keys(base))}`);
  return { ...base, ...file.value.styles };
}

/** A built-in theme, or a theme file by name or path. */
export function loadTheme(name: string): Theme {
  const theme = builtIn(name);
  if (theme) return theme;
  const path = findConfigFile('theme', name, Object.keys(BUILT_IN_THEMES));
  return parseTheme(path, readTextFile(path));
}

/** A mark's own colours over the role's style, which is all that shows where there is no colour. */
export function styleOfMark(
  { foreground, background }: Omit<Mark, 'range'>,
  role: Role,
  theme: Theme,
): Style {
  if (theme === BUILT_IN_THEMES.monochrome || !(foreground ?? background)) return theme[role];
  const readable = foreground ?? readableOn(background!);
  return { ...theme[role], foreground: readable, background: background ?? theme[role].background };
}
