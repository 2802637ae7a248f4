import type { CommandTable } from '../commands/core/command-table.js';
import type { Command } from '../commands/core/command.js';
import { quoteWord } from '../commands/core/grammar/words.js';
import { COUNT_LIMIT, isMotion, isRepeatable } from '../commands/vim/command-kinds.js';
import { HexinkError } from '../engine/base/errors.js';
import { hexByte, quoted } from '../engine/base/text/format.js';
import { keyLabel } from './key-name.js';
import { UNFINISHED, type Keymap, type Mode } from './keymap.js';
import { COUNT, filledIn, hasPlaceholder } from './placeholders.js';

export interface PressedKey {
  readonly name: string;
  /** What it types, if anything. */
  readonly text?: string;
}

export interface Situation {
  readonly keymap: Keymap;
  readonly commands: CommandTable;
  readonly modes: readonly Mode[];
  readonly hasSelection: boolean;
  /** The bytes that typing this in the text pane gives. */
  encode(text: string): Uint8Array;
}

/** A pattern has to be asked for first. */
export interface PatternRequest {
  readonly kind: 'pattern';
  readonly prompt: string;
  readonly lineFor: (pattern: string) => string;
}

export type Outcome =
  /** More keys are needed, or Esc has dropped those so far. */
  | { readonly kind: 'nothing' }
  | { readonly kind: 'run'; readonly line: string }
  /** `typed` is absent for a single key. */
  | { readonly kind: 'unbound'; readonly typed?: string }
  /** While typing, the keys before this one began a sequence that it does not go on with. */
  | { readonly kind: 'typing'; readonly text: string }
  | PatternRequest;

interface Progress {
  readonly keys: PressedKey[];
  /** The start of a binding of several keys. */
  sequence: string[];
  count?: number;
  /** It waits for its motion. */
  operator?: { readonly line: string; readonly lastKey: string; readonly count?: number };
  /** A line that waits for a `<byte>` or a `<key>`, and the first digit of that byte. */
  unfilled?: { readonly line: string; readonly digit?: string };
}

const NOTHING: Outcome = { kind: 'nothing' };
const CONTROL_TEXTS: Readonly<Record<string, string>> = { enter: '\n', tab: '\t' };

const commandOf = (line: string, { commands }: Situation): Command | undefined =>
  commands.find(line.split(/\s/)[0]!);

/** A command that has `--times` counts for itself. One that it makes no sense to repeat runs once. */
function withCount(line: string, count: number | undefined, situation: Situation): string {
  const command = commandOf(line, situation);
  if (count === undefined || !command) return line;
  if (command.parameters?.times) return line.replace(/^\S+/, `$& --times ${count}`);
  return isRepeatable(command) ? `with-count ${count} ${quoteWord(line)}` : line;
}

/** A command that takes a motion gets it. Any other acts on the bytes that the motion passes over. */
function withMotion(operator: string, motion: string, situation: Situation): string {
  if (commandOf(operator, situation)?.parameters?.motion)
    return filledIn(operator, '<motion>', quoteWord(motion));
  return `with-motion ${quoteWord(motion)} ${quoteWord(filledIn(operator, '<motion>', ''))}`;
}

function checked(count: number): number {
  if (count > COUNT_LIMIT) throw new HexinkError(`a count is limited to ${COUNT_LIMIT}`);
  return count;
}

/** Reads keys into command lines: sequences, counts, operators with their motions, and typed arguments. */
export class KeyReader {
  private progress: Progress | undefined;

  get isPending(): boolean {
    return this.progress !== undefined;
  }

  /** The keys of the command so far, as in `2d3`; empty if there are none. */
  get typed(): string {
    return this.progress ? labelOf(this.progress.keys) : '';
  }

  /** The command line that waits for a byte or a character. */
  get unfilledLine(): string | undefined {
    return this.progress?.unfilled?.line;
  }

  /** Throws for a count or an argument that is refused, and then starts afresh. */
  read(key: PressedKey, situation: Situation): Outcome {
    const progress = this.progress ?? { keys: [], sequence: [] };
    this.progress = undefined;
    progress.keys.push(key);
    const outcome = progress.unfilled
      ? readArgument(progress, key, situation)
      : readBinding(progress, key, situation);
    if (!outcome) this.progress = progress;
    return outcome ?? NOTHING;
  }

  /** True if the keymap has a use for this key now. */
  wants(key: PressedKey, { keymap, modes }: Situation): boolean {
    const { sequence = [], unfilled } = this.progress ?? {};
    return !unfilled && keymap.resolve(sequence, key.name, modes) !== undefined;
  }

  reset(): void {
    this.progress = undefined;
  }
}

function labelOf(keys: readonly PressedKey[]): string {
  const labels = keys.map(({ name }) => keyLabel(name));
  return labels.join(labels.every((label) => label.length === 1) ? '' : ' ');
}

function unbound({ keys }: Progress): Outcome {
  if (keys.length === 1) return { kind: 'unbound' };
  return keys.at(-1)!.name === 'esc' ? NOTHING : { kind: 'unbound', typed: labelOf(keys) };
}

// Each of these returns undefined while the command is not complete.

function readBinding(progress: Progress, key: PressedKey, situation: Situation): Outcome | undefined {
  const { keymap, modes } = situation;
  const { sequence, count, operator } = progress;
  if (key.name === 'esc' && sequence.length === 0 && progress.keys.length > 1) return NOTHING;
  const isFirst = sequence.length === 0;
  const line =
    isFirst && count !== undefined && /^\d$/.test(key.name)
      ? COUNT
      : keymap.resolve(sequence, key.name, operator ? [...modes, 'operator'] : modes);
  progress.sequence = [];
  if (operator && (line === operator.line || (isFirst && key.name === operator.lastKey)))
    return complete(progress, 'vim-move rows', situation);
  if (line === undefined) {
    const before = progress.keys.slice(0, -1);
    const wasTyping =
      modes.includes('edit') &&
      before.length === sequence.length &&
      !isFirst &&
      before.every(({ text }) => text);
    return wasTyping ? { kind: 'typing', text: before.map(({ text }) => text).join('') } : unbound(progress);
  }
  if (line === UNFINISHED) return void (progress.sequence = [...sequence, key.name]);
  if (line === COUNT) return void (progress.count = checked((count ?? 0) * 10 + Number(key.name.at(-1))));
  const command = commandOf(line, situation);
  if (operator && !(command && isMotion(command))) return unbound(progress);
  return complete(progress, line, situation);
}

function readArgument(progress: Progress, key: PressedKey, situation: Situation): Outcome | undefined {
  const { line, digit } = progress.unfilled!;
  const text = key.text ?? CONTROL_TEXTS[key.name];
  progress.unfilled = undefined;
  if (text === undefined) return unbound(progress);
  if (!hasPlaceholder(line, '<byte>'))
    return complete(progress, filledIn(line, '<key>', quoteWord(text)), situation);
  if (situation.modes.includes('text')) {
    const bytes = situation.encode(text);
    if (bytes.length !== 1) throw new HexinkError(`${quoted(text)} is ${bytes.length} bytes, not one`);
    return complete(progress, filledIn(line, '<byte>', hexByte(bytes[0]!)), situation);
  }
  if (!/^[\da-f]$/i.test(text))
    throw new HexinkError(
      `${quoted(text)} is not hex; a byte is two digits here, or one key in the text pane`,
    );
  if (digit === undefined) return void (progress.unfilled = { line, digit: text });
  return complete(progress, filledIn(line, '<byte>', digit + text), situation);
}

function complete(progress: Progress, line: string, situation: Situation): Outcome | undefined {
  const { count, operator, keys } = progress;
  if (hasPlaceholder(line, '<byte>') || hasPlaceholder(line, '<key>'))
    return void (progress.unfilled = { line });
  if (hasPlaceholder(line, '<motion>')) {
    if (situation.hasSelection) return { kind: 'run', line: filledIn(line, '<motion>', '') };
    progress.operator = { line, count, lastKey: keys.at(-1)!.name };
    return (progress.count = undefined);
  }
  const total = operator?.count === undefined ? count : checked(operator.count * (count ?? 1));
  const whole = (filled: string): string =>
    withCount(operator ? withMotion(operator.line, filled, situation) : filled, total, situation);
  if (!hasPlaceholder(line, '<pattern>')) return { kind: 'run', line: whole(line) };
  const lineFor = (pattern: string): string => whole(filledIn(line, '<pattern>', quoteWord(pattern)));
  return { kind: 'pattern', prompt: labelOf(keys), lineFor };
}
