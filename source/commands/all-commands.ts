import { CommandTable } from './core/command-table.js';
import { annotationCommands } from './annotations/commands.js';
import { bookmarkCommands } from './bookmarks/commands.js';
import { clipboardCommands } from './clipboard/commands.js';
import { compareCommands } from './diff/commands.js';
import { editCommands } from './document/edit-commands.js';
import { inspectorCommands } from './inspector/commands.js';
import { modifyCommands } from './modify/commands.js';
import { movementCommands } from './document/movement-commands.js';
import { safetyCommands } from './storage/recovery-commands.js';
import { saveCommands } from './storage/save-commands.js';
import { screenCommands } from './screen/screen-commands.js';
import { searchCommands } from './search/commands.js';
import { selectCommands } from './document/select-commands.js';
import { sourceCommands } from './storage/source-commands.js';
import { tabCommands } from './storage/tab-commands.js';
import { templateCommands } from './templates/commands.js';
import { toolCommands } from './overview/commands.js';
import { viewCommands } from './screen/settings-commands.js';

/** Every command. Keys, palette, menu, `:` line, `-e`, help and the reference all read this table. */
export const COMMANDS = new CommandTable([
  ...saveCommands,
  ...tabCommands,
  ...safetyCommands,
  ...editCommands,
  ...clipboardCommands,
  ...modifyCommands,
  ...selectCommands,
  ...movementCommands,
  ...sourceCommands,
  ...searchCommands,
  ...templateCommands,
  ...inspectorCommands,
  ...annotationCommands,
  ...bookmarkCommands,
  ...compareCommands,
  ...toolCommands,
  ...viewCommands,
  ...screenCommands,
]);
