import type { CommandTable } from '../commands/core/command-table.js';
import { MENUS, type Command } from '../commands/core/command.js';
import { keyLabel } from './key-name.js';
import type { Keymap, Mode } from './keymap.js';

export interface KeyEntry {
  readonly command: Command;
  readonly line: string;
  readonly keys: readonly string[];
  readonly meaning: string;
}

/** A movement's flags change what it means more than other arguments do. */
function meaningOf(line: string, { name, summary }: Command): string {
  const extra = line
    .slice(name.length)
    .trim()
    .replace(/<(motion|byte|key|pattern)>/g, 'then a $1')
    .replace(/(?<=\S) then/g, ', then');
  if (extra === '--select' || extra === '--block')
    return `${summary}, selecting${extra === '--block' ? ' a rectangle' : ''}`;
  return extra ? `${summary} (${extra})` : summary;
}

/** Every command line that has a key in these modes, by subject. For the help screen and the reference. */
export function describeKeymap(keymap: Keymap, modes: readonly Mode[], commands: CommandTable): KeyEntry[] {
  const runs = (sequence: string): unknown => {
    const names = sequence.split(' ');
    return keymap.resolve(names.slice(0, -1), names.at(-1)!, modes);
  };
  const entries = [...new Set(keymap.bindings.map(({ line }) => line))].flatMap((line) => {
    const command = commands.find(line.split(' ')[0]!);
    const keys = keymap
      .keysFor(line, modes)
      .filter((sequence) => runs(sequence) === line)
      .map(keyLabel);
    return command && command.name !== 'refuse' && keys.length > 0
      ? { command, line, keys, meaning: meaningOf(line, command) }
      : [];
  });
  return entries.sort((a, b) => MENUS.indexOf(a.command.menu) - MENUS.indexOf(b.command.menu));
}
