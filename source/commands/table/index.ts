import { CommandTable } from '../command-table.js';
import { annotationCommands } from './annotations.js';
import { bookmarkCommands } from './bookmarks.js';
import { clipboardCommands } from './clipboard.js';
import { compareCommands } from './compare.js';
import { editCommands } from './edit.js';
import { inspectorCommands } from './inspector.js';
import { modifyCommands } from './modify.js';
import { movementCommands } from './movement.js';
import { safetyCommands } from './safety.js';
import { saveCommands } from './save.js';
import { screenCommands } from './screen.js';
import { searchCommands } from './search.js';
import { selectCommands } from './select.js';
import { sourceCommands } from './sources.js';
import { tabCommands } from './tabs.js';
import { templateCommands } from './templates.js';
import { toolCommands } from './tools.js';
import { viewCommands } from './view.js';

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
