import { memoize } from '../engine/base/memoize.js';
import { isPrintable, lookalikesOf } from './key-name.js';

/**
 * `hex` and `text` are the panes. A keymap that has a `normal` mode types only in `edit` mode. The last two lie
 * over the others: `visual` while movement selects, and `operator` while an operator waits for its motion.
 */
export type Mode = 'hex' | 'text' | 'normal' | 'edit' | 'visual' | 'operator';

export interface Binding {
  /** Canonical key names, separated by spaces. */
  readonly keys: string;
  readonly line: string;
  /** Absent if it holds in every mode. */
  readonly mode?: Mode;
  /** It gives way to a user's binding, in whichever mode. */
  readonly ofPreset?: boolean;
  /** It has no mode, but does not hold in `edit`. */
  readonly restsWhileTyping?: boolean;
  /** Another command line that it answers to, when it is replaced or looked up. */
  readonly standsFor?: string;
}

/** One keymap file. It replaces the keys of every command that it names; an empty list unbinds the command. */
export interface Layer {
  readonly commands: readonly Pick<Binding, 'line' | 'mode'>[];
  readonly bindings: readonly Binding[];
}

/** The keys so far begin a longer sequence. */
export const UNFINISHED = Symbol('unfinished');

const overlap = (a: string, b: string): boolean => `${a} `.startsWith(`${b} `) || `${b} `.startsWith(`${a} `);

/** From a sequence, or the start of one, to what it does. */
type Table = Map<string, Binding | typeof UNFINISHED>;

const sequencesByLine = memoize((table: Table) => {
  const byLine = new Map<string | undefined, string[]>();
  const bindings = [...table.values()].filter((binding) => binding !== UNFINISHED);
  for (const name of ['standsFor', 'line'] as const) {
    for (const { keys, [name]: line } of bindings) byLine.set(line, [...(byLine.get(line) ?? []), keys]);
  }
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
      commands.some(({ line, mode }) => (line === old.line || line === old.standsFor) && covers(mode, old)) ||
      bindings.some(({ keys, mode }) => covers(mode, old) && overlap(keys, old.keys));
    return new Keymap([...this.bindings.filter((old) => !isReplaced(old)), ...bindings]);
  }

  /** The command line for `key`, pressed after the keys in `before`. `modes` is the pane, then the modes. */
  resolve(
    before: readonly string[],
    key: string,
    modes: readonly Mode[],
  ): string | typeof UNFINISHED | undefined {
    const table = this.tableFor(modes);
    const find = (name: string): Binding | typeof UNFINISHED | undefined =>
      table.get([...before, name].join(' '));
    const found = find(key) ?? lookalikesOf(key).map(find).find(Boolean);
    return found === UNFINISHED ? found : found?.line;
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
    const holds = ({ keys, mode, restsWhileTyping }: Binding): boolean => {
      if (mode) return modes.includes(mode);
      return !(
        (typesText || (restsWhileTyping && modes.includes('edit'))) &&
        isPrintable(keys.split(' ')[0]!)
      );
    };
    const rank = ({ mode, ofPreset }: Binding): number =>
      (ofPreset ? 0 : modes.length + 1) + (mode ? modes.indexOf(mode) + 1 : 0);
    for (const binding of this.bindings.filter(holds).sort((a, b) => rank(a) - rank(b))) {
      const names = binding.keys.split(' ');
      for (let count = 1; count < names.length; count++)
        table.set(names.slice(0, count).join(' '), UNFINISHED);
      table.delete(binding.keys);
      table.set(binding.keys, binding);
    }
    return table;
  }
}
