import { HexinkError } from '../errors.js';
import { codePageNames } from './code-pages/catalogue.js';
import { iconvPage } from './code-pages/iconv-pages.js';
import { modifiedUtf8Page } from './code-pages/modified-utf8.js';
import type { CodePage } from './code-pages/page.js';
import { asciiPage, ebcdicPage, latin1Page } from './code-pages/single-byte.js';
import { utf16Page, utf32Page, utf8Page } from './code-pages/unicode-pages.js';
import { didYouMean } from './did-you-mean.js';
import { quoted } from './format.js';

export { CONTINUATION, UNPRINTABLE, type CodePage } from './code-pages/page.js';

export const ASCII = asciiPage();

/** The pages that need none of iconv's tables, by their names with only letters and digits left. */
const BUILT_IN: readonly (readonly [names: RegExp, make: () => CodePage])[] = [
  [/^(us)?ascii$/, () => ASCII],
  [/^(utf8|(cp)?65001)$/, utf8Page],
  [/^mutf8$/, modifiedUtf8Page],
  [/^((utf16|ucs2)(le)?|(cp)?1200)$/, () => utf16Page(true)],
  [/^((utf16|ucs2)be|(cp)?1201)$/, () => utf16Page(false)],
  [/^(utf32|ucs4)(le)?$/, () => utf32Page(true)],
  [/^(utf32|ucs4)be$/, () => utf32Page(false)],
  [/^(latin1|iso88591)$/, latin1Page],
  [/^(ebcdic|(cp|ibm|ebcdic)?0?37)$/, ebcdicPage],
];

const pages = new Map<string, CodePage>();

/** Finds a page by any of its names. Its tables load on first use. */
export function findCodePage(name: string): CodePage | undefined {
  if (!pages.has(name)) {
    const key = name.toLowerCase().replace(/[\s_-]/g, '');
    const page = BUILT_IN.find(([names]) => names.test(key))?.[1]() ?? iconvPage(key);
    if (page) pages.set(name, page);
  }
  return pages.get(name);
}

/** Like `findCodePage`, but an unknown name is an error. */
export function codePage(name: string): CodePage {
  const page = findCodePage(name);
  if (page) return page;
  throw new HexinkError(`unknown encoding ${quoted(name)}${didYouMean(name, codePageNames())}`);
}
