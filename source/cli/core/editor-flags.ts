import {
  option,
  repeated,
  rest,
  toggle,
  type Arguments,
  defaultIfBare,
} from '../../commands/core/parameters.js';
import { SETTINGS } from '../../commands/core/settings.js';
import {
  choiceKind,
  integerKind,
  pathKind,
  RANGE,
  textKind,
  anyTextKind,
  dataTextKind,
} from '../../commands/core/value-kinds.js';
import { FORMAT } from '../../commands/storage/tab-commands.js';
import { CELL_KINDS } from '../../engine/base/values/cell-format.js';
import { ARCH } from './arch-flag.js';
import { BASE } from './base-flag.js';
import { SUDO } from './sudo-flag.js';
import { IMPORT_PATH } from './template-flag.js';

export const USAGE = [
  'hexink [FILE...] [options]',
  'hexink FILE... --batch -e COMMAND... [-o OUT]',
  'hexink SUBCOMMAND ...',
];

export const COLOR = choiceKind(['auto', 'always', 'never']);

export const EDITOR_PARAMETERS = {
  files: rest(pathKind('FILE')),
  goto: option(textKind('OFFSET'), 'Start at this offset', 'g'),
  select: option(textKind('RANGE'), 'Start with this range selected'),
  find: option(dataTextKind('PATTERN'), 'Start at the first hit'),
  readOnly: toggle('Allow no edits', 'r'),
  writable: toggle('Allow edits to a device or a process'),
  sudo: SUDO,
  create: toggle('In batch mode, let FILE be a new file'),
  width: option(
    defaultIfBare({ ...SETTINGS.width.kind, label: 'N|auto' }),
    'Bytes a row, 1 to 100 (default 16, fewer if narrow)',
    'w',
  ),
  group: option(SETTINGS.group.kind, SETTINGS.group.summary),
  cells: option({ ...SETTINGS.cells.kind, label: 'KIND' }, `Show groups as ${CELL_KINDS.join(', ')}`),
  byteOrder: option(
    { ...SETTINGS.byteOrder.kind, label: 'ORDER' },
    'Of the bytes in a group: none, little, big',
  ),
  offsets: option(SETTINGS.offsets.kind, SETTINGS.offsets.summary),
  base: BASE,
  range: option(RANGE, 'Work on this part of the file only'),
  codepage: option(SETTINGS.codepage.kind, SETTINGS.codepage.summary),
  pageSize: option(SETTINGS.pageSize.kind, 'Bytes between page dividers'),
  format: option(FORMAT, 'Read FILE as it is, or as Intel HEX or S-records (default: by extension)'),
  template: repeated(pathKind('NAME|FILE[@OFFSET]'), 'Apply a template', 't'),
  importPath: IMPORT_PATH,
  arch: ARCH,
  annotations: option(pathKind('FILE'), 'Show an annotation file', 'a'),
  keymap: option(pathKind('NAME|FILE'), SETTINGS.keymap.summary),
  theme: option(pathKind('NAME|FILE'), SETTINGS.theme.summary),
  config: option(pathKind('FILE'), 'Read the settings from this file'),
  color: option(COLOR, 'When to use colour'),
  exec: repeated(anyTextKind('COMMAND'), 'Run a command first; repeatable', 'e'),
  script: repeated(pathKind('FILE'), 'Run the commands of a file, one a line, before those of -e'),
  batch: toggle('Run the commands with no terminal', 'b'),
  output: option(pathKind('PATH|-'), 'Write the result there when the run ends', 'o'),
  json: toggle('Print answers as JSON, one object a line'),
  backup: toggle(SETTINGS.backup.summary),
  recover: toggle('Take back the unsaved edits of a run that was cut off'),
  discardRecovery: toggle('Drop the unsaved edits of a run that was cut off'),
  pid: option(integerKind('PID', 1, 2 ** 31), "Open a process's memory"),
  diff: toggle('Compare two files side by side'),
  completions: option(choiceKind(['bash', 'zsh', 'fish']), 'Print the completions for a shell'),
  licences: toggle('Print the licences of hexink and of all that it contains'),
  version: toggle('Print the version', 'V'),
  help: toggle('Print this help', 'h'),
};

export type EditorFlags = Arguments<typeof EDITOR_PARAMETERS>;
