import { annotationsCommands } from './annotations/commands.js';
import { bookmarksCommands } from './bookmarks/commands.js';
import { cellsCommands } from './cells/commands.js';
import { checksumsCommands } from './checksums/commands.js';
import { clipboardCommands } from './clipboard/commands.js';
import { codeCommands } from './code/commands.js';
import { CommandTable } from './core/command-table.js';
import { diffCommands } from './diff/commands.js';
import { documentCommands } from './document/commands.js';
import { insideCommands } from './inside/commands.js';
import { inspectorCommands } from './inspector/commands.js';
import { modifyCommands } from './modify/commands.js';
import { overviewCommands } from './overview/commands.js';
import { printCommands } from './print/commands.js';
import { rememberingCommands } from './remembering/commands.js';
import { scanCommands } from './scan/commands.js';
import { screenCommands } from './screen/commands.js';
import { searchCommands } from './search/commands.js';
import { storageCommands } from './storage/commands.js';
import { stringsCommands } from './strings/commands.js';
import { templatesCommands } from './templates/commands.js';
import { vimCommands } from './vim/commands.js';

/** Every command, in the order of the menus. Keys, palette, `:` line, `-e`, help and the reference all read this. */
export const COMMANDS = new CommandTable([
  ...documentCommands,
  ...storageCommands,
  ...rememberingCommands,
  ...clipboardCommands,
  ...modifyCommands,
  ...searchCommands,
  ...templatesCommands,
  ...insideCommands,
  ...inspectorCommands,
  ...codeCommands,
  ...annotationsCommands,
  ...stringsCommands,
  ...scanCommands,
  ...printCommands,
  ...bookmarksCommands,
  ...diffCommands,
  ...checksumsCommands,
  ...overviewCommands,
  ...cellsCommands,
  ...screenCommands,
  ...vimCommands,
]);
