// Vi's spellings on the `:` line.
import { HexinkError } from '../../engine/base/errors.js';
import { quoteWord } from '../../commands/core/grammar/words.js';

/** The command lines for a form that stands alone, and for one with a path after it. */
type Forms = readonly [alone: string, withPath?: (path: string, hasFile: boolean) => string[]];

/** As in vi, bytes that have no file yet take this one as theirs. */
const copyThen =
  (flags: string, ...later: string[]) =>
  (path: string, hasFile: boolean): string[] => {
    if (/^[!>]/.test(path))
      throw new HexinkError(`:w takes a path; it does not ${path[0] === '!' ? 'run a program' : 'append'}`);
    return [`${hasFile ? 'save-copy' : 'save'} ${path}${flags}`, ...later];
  };

const open = (path: string): string[] => [`open ${path}`];

const SHORT_FORMS: Readonly<Record<string, Forms>> = {
  w: ['save', copyThen('')],
  'w!': ['save --force', copyThen(' --force')],
  wq: ['quit-this save', copyThen('', 'quit')],
  x: ['quit-this save', copyThen('', 'quit')],
  'wq!': ['quit-this save --force', copyThen(' --force', 'quit')],
  'x!': ['quit-this save --force', copyThen(' --force', 'quit')],
  update: ['save'],
  wa: ['save-all'],
  wqa: ['save-quit'],
  xa: ['save-quit'],
  q: ['quit'],
  qa: ['quit'],
  'q!': ['quit-this discard'],
  'qa!': ['quit --force'],
  e: ['reload', open],
  'e!': ['reload --force', open],
  sav: ['save-as-dialog', (path) => [`save ${path}`]],
  saveas: ['save-as-dialog', (path) => [`save ${path}`]],
  bn: ['tab-next'],
  bp: ['tab-previous'],
  sp: ['split --layout stacked'],
  vs: ['split --layout side'],
  noh: ['select-none'],
};

/** `%` at the start of a path is the file's own name, as in `%.bak`. */
function withOwnName(path: string, file: string | undefined): string {
  if (!path.startsWith('%')) return path;
  if (file === undefined) throw new HexinkError('% stands for the name of the file, and there is none yet');
  return quoteWord(file) + path.slice(1);
}

/** The command lines that a typed line stands for. One that starts with a digit is a place to go to. */
export function expandShortForm(line: string, file: string | undefined): string[] {
  const [, first = '', rest = ''] = /^\s*(\S*)\s*(.*)$/s.exec(line)!;
  if (/^[\d+-]/.test(first)) return [`goto ${line.trim()}`];
  if (!Object.hasOwn(SHORT_FORMS, first)) return [line.trimStart()];
  const [alone, withPath] = SHORT_FORMS[first]!;
  const hasPath = rest.split(/\s+/).some((word) => word !== '' && !word.startsWith('--'));
  return withPath && hasPath
    ? withPath(withOwnName(rest, file), file !== undefined)
    : [`${alone} ${rest}`.trimEnd()];
}
