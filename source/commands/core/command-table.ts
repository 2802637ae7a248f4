import { HexinkError } from '../../engine/base/errors.js';
import { memoize } from '../../engine/base/memoize.js';
import { didYouMean } from '../../engine/base/text/did-you-mean.js';
import { quoted } from '../../engine/base/text/format.js';
import type { Command } from './command.js';
import { splitWords } from './grammar/words.js';
import { bindArguments, flagsOf, unknownFlag, type Arguments, type Parameters } from './parameters.js';

/** A command line whose syntax is known to be good. */
export interface Invocation {
  readonly command: Command;
  readonly args: Arguments<Parameters>;
  readonly isByHand?: boolean;
}

export class CommandTable {
  private readonly byName: Map<string, Command>;

  constructor(commands: readonly Command[]) {
    this.byName = new Map(commands.map((command) => [command.name, command]));
  }

  get all(): Command[] {
    return [...this.byName.values()];
  }

  /** For a host program. Returns a function that takes the command away again. */
  add(command: Command): () => void {
    if (this.byName.has(command.name))
      throw new HexinkError(`there is a command ${quoted(command.name)} already`);
    this.byName.set(command.name, command);
    return () => void this.byName.delete(command.name);
  }

  find(name: string): Command | undefined {
    return this.byName.get(name.toLowerCase());
  }

  get(name: string): Command {
    const command = this.find(name);
    if (command) return command;
    throw new HexinkError(`unknown command ${quoted(name)}${didYouMean(name, this.byName.keys())}`);
  }

  /** Undefined for a blank line or a comment. */
  parse(line: string): Invocation | undefined {
    const bare = this.byName.get(line);
    return bare?.immediate ? this.parseBare(bare) : this.parseAfresh(line);
  }

  /** Most keys run one of these. */
  private readonly parseBare = memoize((command: Command) => this.parseAfresh(command.name));

  private parseAfresh(line: string): Invocation | undefined {
    const [first, ...others] = splitWords(line);
    if (!first) return undefined;
    const command = this.get(first.text);
    const { parameters = {} } = command;
    const known = flagsOf(parameters);
    const words: string[] = [];
    const flags = new Map<string, string[]>();
    for (let word = others.shift(); word; word = others.shift()) {
      if (!word.isFlag) {
        words.push(word.text);
        continue;
      }
      const [, spelled = '', joined] = /^--([^=]*)(?:=(.*))?$/s.exec(word.text)!;
      const name = spelled.toLowerCase();
      const parameter = known.get(name);
      if (!parameter) throw unknownFlag(`--${spelled}`, parameters);
      if (!parameter.kind && joined !== undefined) throw new HexinkError(`--${name} takes no value`);
      const value = parameter.kind ? (joined ?? (others[0]?.isFlag ? undefined : others.shift()?.text)) : '';
      if (value === undefined) throw new HexinkError(`--${name} needs a value (${parameter.kind!.label})`);
      flags.set(name, [...(flags.get(name) ?? []), value]);
    }
    const args = bindArguments(command.name, parameters, words, flags);
    command.check?.(args);
    return { command, args };
  }
}
