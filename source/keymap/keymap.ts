import { memoize } from '../engine/base/memoize.js';
import { isPrintable, lookalikesOf } from './key-name.js';

/** `hex` and `text` are the panes. A keymap that has a `normal` mode types only in `edit` mode. */
export type Mode = 'hex' | 'text' | 'normal' | 'edit';

export interface Binding {
  /** Canonical key names, separated by spaces. */
  readonly keys: string;
  readonly line: string;
  /** Absent if it holds in every mode. */
  readonly mode?: Mode;
}

/** One keymap file. It replaces the keys of every command that it names; an empty list unbinds the command. */
export interface Layer {
  readonly commands: readonly Omit<Binding, 'keys'>[];
  readonly bindings: readonly Binding[];
}

/** The keys so far begin a longer sequence. */
export const UNFINISHED = Symbol('unfinished');

const overlap = (a: string, b: string): boolean => `${a} `.startsWith(`${b} `) || `${b} `.startsWith(`${a} `);

/** From a sequence, or the start of one, to what it does. */
type Table = Map<string, string | typeof UNFINISHED>;

const sequencesByLine = memoize((table: Table) => {
  const byLine = new Map<unknown, string[]>();
  for (const [keys, line] of table)
    if (line !== UNFINISHED) byLine.set(line, [...(byLine.get(line) ?? []), keys]);
  return byLine;
});

export class Keymap {
  readonly isModal: boolean;
  private readonly byModes = new Map<string, Table>();

  constructor(readonly bindings: readonly Binding[] = []) {
    this.isModal = bindings.some(({ mode }) => mode === 'normal');
  }

  /** The layer's entries win over these. One without a mode wins in every mode. */
  with({ commands, bindings }: Layer): Keymap {
    const covers = (mode: Mode | undefined, old: Binding): boolean => mode === undefined || mode === old.mode;
    const isReplaced = (old: Binding): boolean =>
      commands.some(({ line, mode }) => line === old.line && covers(mode, old)) ||
      bindings.some(({ keys, mode }) => overlap(keys, old.keys) && covers(mode, old));
    return new Keymap([...this.bindings.filter((old) => !isReplaced(old)), ...bindings]);
  }

  /** The command line for `key`, pressed after the keys in `before`. `modes` is the pane, then the mode. */
  resolve(
    before: readonly string[],
    key: string,
    modes: readonly Mode[],
  ): string | typeof UNFINISHED | undefined {
    const table = this.tableFor(modes);
    const find = (name: string): string | typeof UNFINISHED | undefined =>
      table.get([...before, name].join(' '));
    return find(key) ?? lookalikesOf(key).map(find).find(Boolean);
  }

  /** The sequences that run this command line in these modes. */
  keysFor(line: string, modes: readonly Mode[]): readonly string[] {
    return sequencesByLine(this.tableFor(modes)).get(line) ?? [];
  }

  private tableFor(modes: readonly Mode[]): Table {
    let table = this.byModes.get(modes.join());
    if (table) return table;
    this.byModes.set(modes.join(), (table = new Map() as Table));
    const typesText = modes.includes('text') && !modes.includes('normal');
    for (const wanted of [undefined, ...modes]) {
      for (const { keys, line, mode } of this.bindings) {
        const names = keys.split(' ');
        if (mode !== wanted || (typesText && mode === undefined && isPrintable(names[0]!))) continue;
        for (let count = 1; count < names.length; count++)
          table.set(names.slice(0, count).join(' '), UNFINISHED);
        table.delete(keys);
        table.set(keys, line);
      }
    }
    return table;
  }
}
