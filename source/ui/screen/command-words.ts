// What people call the commands: a title for the menu and help, and other words that the palette understands.

/** The other words are separated by commas. Where two lines share one, it leads to the line that has it earlier. */
type Words = readonly [title: string, others?: string];

/** By command line. A command that is not here goes by its name, spelt as words. */
const WORDS: Readonly<Record<string, Words>> = {
  save: ['Save', 'write file'],
  'save-as-dialog': ['Save as', 'rename'],
  'save-all': ['Save all files'],
  'save-quit': ['Save and quit', 'wq, save and exit'],
  reload: ['Reload the file', 'revert, discard changes'],
  'open-dialog': ['Open', 'load, recent, recent files, ssh'],
  'last-place': ['Go to the last place', 'resume, where it was left, last position'],
  forget: ['Forget places and histories', 'clear history, clear recent files'],
  new: ['New file', 'create, empty'],
  close: ['Close this file', 'close tab'],
  'tab-next': ['Next file', 'next tab'],
  'tab-previous': ['Previous file', 'previous tab'],
  'tab-dialog': ['List the open files', 'tabs, buffers, switch'],
  quit: ['Quit', 'exit, q, leave'],
  recover: ['Recover unsaved edits', 'crash'],
  'discard-recovery': ['Discard recoverable edits'],
  orphans: ['List leftover logs'],
  'orphans-drop': ['Remove leftover logs'],
  refresh: ['Read the bytes again', 'reconnect'],
  'read-more': ['Read more of the stream'],
  'write-selection-dialog': ['Write the selection to a file', 'extract, save selection, carve'],
  'insert-file-dialog': ['Insert a file', 'append, import'],
  'print-dialog': ['Print', 'pdf, html'],
  suspend: ['Suspend', 'shell, background'],

  write: ['Overwrite with data', 'overwrite, poke'],
  insert: ['Insert data', 'insert bytes'],
  delete: ['Delete', 'remove, del'],
  erase: ['Erase forward'],
  'erase-back': ['Step back and restore, or erase backward', 'backspace, restore'],
  resize: ['Resize the file', 'truncate, size, shrink, grow, extend, pad, trim, length'],
  'insert-mode': ['Insert or overwrite', 'overwrite mode, ins'],
  'read-only': ['Forbid or allow edits', 'readonly, lock, unlock, writable, protect'],
  copy: ['Copy', 'yank, clipboard'],
  'copy-dialog': ['Copy as', 'format, base64, c array'],
  paste: ['Paste', 'put'],
  'modify-dialog': ['Modify: XOR, add, shift', 'modify, op, operation, arithmetic, math, bitwise'],
  'fill-dialog': ['Fill', 'memset, pattern'],
  'toggle-bit': ['Flip a bit', 'bit, flip'],
  cancel: ['Stop, or end the selection', 'abort, stop'],

  'select-dialog': ['Select a range', 'select, range'],
  'select-all': ['Select everything'],
  'select-none': ['End the selection', 'deselect, unselect'],
  'select-mode': ['Select by moving', 'visual'],
  'select-block-mode': ['Select a rectangle by moving', 'rectangle, block, column'],
  mark: ['Mark the start, then the end'],
  'mark-start': ['Mark the start'],
  'mark-end': ['Select from the mark'],

  'goto-dialog': ['Go to an offset', 'goto, go to, jump, seek, offset, address, go'],
  'repeat-forward': ['Repeat the last jump'],
  'repeat-backward': ['Repeat the last jump backward'],
  'jump-back': ['Back to before the jump', 'back'],
  'jump-forward': ['Forward again', 'forward'],
  left: ['One byte back'],
  right: ['One byte on'],
  up: ['One row up'],
  down: ['One row down'],
  'screen-up': ['One screen up', 'page up'],
  'screen-down': ['One screen down', 'page down'],
  'row-start': ['Start of the row'],
  'row-end': ['End of the row'],
  'page-start': ['Start of the page'],
  'page-end': ['End of the page'],
  'file-start': ['Start of the file', 'start, top, beginning, home'],
  'file-end': ['End of the file', 'end, bottom, eof'],
  pane: ['Switch between hex and text', 'ascii, text, type text'],
  where: ["Show the caret's offset", 'position'],
  'follow-pointer': ['Follow the pointer at the caret', 'pointer, dereference, vector, reset vector'],
  'mappings-dialog': ['Mappings of the process', 'maps, memory, regions'],
  'mapping-next': ['Next mapping'],
  'mapping-previous': ['Previous mapping'],
  'overview-next': ['Next row of the overview'],
  'overview-previous': ['Previous row of the overview'],
  'run-next': ['Skip equal bytes forward', 'skip, skip zeros'],
  'run-previous': ['Skip equal bytes backward'],

  'search-dialog': ['Find', 'search, grep, look for'],
  'replace-dialog': ['Replace', 'substitute, find and replace'],
  'find-next': ['Next hit', 'next, again'],
  'find-previous': ['Previous hit', 'previous'],
  'search-hits': ['List of hits', 'results, matches, hits'],
  'bookmark-hits': ['Bookmark every hit'],

  structure: ['Structure panel', 'struct, parse, fields, tree, header'],
  'structure-dialog': ['Structure on the whole screen'],
  'field-dialog': ['Edit the field at the caret'],
  'template-dialog': ['Templates', 'template, png, elf, zip'],
  'template-apply-current': ['Apply a template at the caret'],
  'template-remove': ['Remove a template'],
  'template-remove-all': ['Remove every template'],
  'template-list': ['List the templates'],
  'template-recolor': ['Recolour the fields'],
  'field-get': ["Show the field's value"],
  'fix-checksums': ['Fix the checksums', 'fix crc, repair'],
  'field-select': ['Select the field'],
  'field-find-dialog': ['Find a field', 'search fields'],
  'field-find-next': ['Find the field again'],
  'field-find-previous': ['Find the field again, backward'],
  'field-next': ['Next field'],
  'field-previous': ['Previous field'],
  'field-follow': ["Follow the field's link"],
  'field-back': ['Back to the link'],
  inspector: ['Data inspector', 'value, int, integer, date, timestamp, decode, interpret'],
  'inspector-order': ["Inspector's byte order", 'inspector endian'],
  'inspector-hex': ['Inspector in hex or decimal'],
  inspect: ['List the values at the caret'],
  'inspect-set': ['Write a value at the caret'],
  'annotations-load': ['Show annotations', 'notes, load annotations'],
  'annotations-close': ['Close the annotations'],
  'annotate-dialog': ['Annotate', 'note, comment, tag, label'],

  'bookmark-export': ['Export the bookmarks'],
  'bookmark-import': ['Import bookmarks'],
  'bookmark-add': ['Add a bookmark', 'bookmark'],
  'bookmark-next': ['Next bookmark'],
  'bookmark-previous': ['Previous bookmark'],
  'bookmark-dialog': ['Manage the bookmarks', 'bookmarks'],
  'bookmark-remove': ['Remove the bookmark'],
  'bookmark-remove-all': ['Remove every bookmark'],
  'bookmark-restore': ['Restore removed bookmarks'],

  'compare-dialog': ['Compare with a file', 'diff, compare, cmp'],
  'diff-next': ['Next difference'],
  'diff-previous': ['Previous difference'],
  'diff-take': ['Give the difference to the other side', 'merge'],
  'diff-fetch': ['Fetch the difference from the other side'],
  'diff-dialog': ['Table of differences', 'differences'],
  'diff-mode': ['Follow insertions, or not'],
  'diff-close': ['Stop comparing'],
  changes: ['List the unsaved changes', 'modified, edits'],
  'export-dialog': ['Export the edits as a patch', 'export, patch, ips, bps, script'],
  'patch-apply': ['Apply a patch'],

  'strings-dialog': ['Strings'],
  'hash-dialog': ['Checksums and digests', 'hash, checksum, digest'],
  histogram: ['Histogram', 'statistics, stats, frequency, count'],

  split: ['Split the view', 'window'],
  unsplit: ['End the split'],
  overview: ['Overview map', 'entropy, minimap, map'],
  'codepage-dialog': [
    'Code page',
    'encoding, charset, codepage, unicode, utf 8, utf8, utf 16, ebcdic, ascii',
  ],
  'settings-dialog': ['Settings', 'preferences, options, config'],
  'settings-save': ['Save the settings'],
  wider: ['One more byte a row'],
  narrower: ['One byte fewer a row'],
  'group-more': ['One more byte a group'],
  'group-fewer': ['One byte fewer a group'],
  base: ['Base address', 'load address, origin, rebase'],
  cells: ['Kind of cells', 'radix'],
  'byte-order': ['Byte order of groups', 'endian, endianness'],
  'hex-pane': ['Show or hide the hex pane'],
  'text-pane': ['Show or hide the text pane'],
  follow: ['Start or stop following a growing file'],
  remember: ['Start or stop remembering between runs'],
  'focus-next': ['Other view or panel', 'focus'],
  redraw: ['Redraw the screen'],
  'set width': ['Bytes per row', 'width, columns, bytes per line, bytes a row, row length, cols'],
  'set group': ['Bytes per group', 'group, grouping, word size, words'],
  'set case': ['Case of hex digits', 'case'],
  'set offsets': ['Base of offsets'],
  'set unprintable': ['Mark for unprintable bytes'],
  'set page-size': ['Page size', 'sector'],
  'set split': ['Layout of a split'],
  'set theme': ['Colour theme', 'colour, color, colours, colors, theme'],
  'set keymap': ['Keymap', 'bindings, keybindings'],
  'cells hex': ['Hex cells', 'hex, hexadecimal'],
  'cells binary': ['Binary cells', 'binary, bits'],
  'cells octal': ['Octal cells', 'octal'],
  'cells decimal': ['Decimal cells', 'decimal, unsigned'],
  'cells signed': ['Signed cells', 'signed'],
  'cells float': ['Float cells', 'float, double'],
  'byte-order little': ['Little-endian groups', 'little endian, le'],
  'byte-order big': ['Big-endian groups', 'big endian, be'],
  'set case upper': ['Upper-case digits', 'uppercase'],
  'set case lower': ['Lower-case digits', 'lowercase'],
  'set offsets dec': ['Decimal offsets'],
  'follow on': ['Follow the end of the file', 'tail, watch'],
  'text-pane off': ['Hide the text pane', 'hide text, hide ascii'],
  'text-pane on': ['Show the text pane', 'show text, show ascii'],
  'hex-pane off': ['Hide the hex pane', 'hide hex'],
  'hex-pane on': ['Show the hex pane', 'show hex'],
  'set theme default': ['Dark theme', 'dark'],
  'set theme light': ['Light theme', 'light'],
  'set keymap vim': ['The keys of vim', 'vim, vi'],

  help: ['Keys', 'shortcuts, manual'],
  palette: ['Find a command', 'commands'],
  'command-line': ['Type a command'],
  about: ['About', 'version'],
};

/** Those for scripts and the `:` line, whose work a dialog or a key does. The menu leaves them out. */
const TYPED_ONLY = new Set(
  `open tab write-selection insert-file print type paste-text op fill mode select select-block goto goto-page scroll
  mappings goto-mapping find find-all replace replace-all expect template-apply template-load template-unload field-set
  field-find annotate bookmark-edit bookmark-goto bookmark-list diff-view diff-list export-script export-patch strings hash
  expect-hash expect-size codepage-list set toggle menu`.split(/\s+/),
);

const SETTINGS_WITH_COMMANDS = /^set (codepage|cells|byte-order|hex-pane|text-pane|follow|remember)$/;

export const isTypedOnly = (line: string): boolean =>
  TYPED_ONLY.has(line) || SETTINGS_WITH_COMMANDS.test(line);

/** The lines that give a setting a value, and have words of their own. */
export const VALUE_LINES = Object.keys(WORDS).filter((line) => line.replace(/^set /, '').includes(' '));

const hasTitle = (line: string): boolean => Object.hasOwn(WORDS, line);

export function titleOf(line: string): string {
  if (hasTitle(line)) return WORDS[line]![0];
  const words = line.replace(/^set |-dialog$/, '').replaceAll('-', ' ');
  return words[0]!.toUpperCase() + words.slice(1);
}

export const otherWordsOf = (line: string): string[] =>
  (hasTitle(line) ? WORDS[line]![1]?.split(', ') : []) ?? [];
