import { shownWidth } from '../cells/line.js';
import type { Hint } from '../feature.js';
import type { Key } from '../input/events.js';
import type { Field, FieldOptions } from './fields.js';
import { StandIns } from './stand-ins.js';

const HISTORY_LIMIT = 200;
const LENGTH_LIMIT = 65_536;
/** Long text is typed in runs of this many characters, so that there are stand-ins enough. */
const RUN_LENGTH = 1024;
/** The keys that `ink-text-input` knows, as Ink reads them. */
const INK_KEYS = { left: '\x1b[D', right: '\x1b[C', backspace: '\x7f' };

/** The way to the `ink-text-input` that has the focus. */
export interface TextInputLink {
  /** Renders the field as it is now. The package edits the value of its last render, so this precedes each key. */
  catchUp(): void;
  /** Gives Ink one key, or one run of characters. Any `onChange` has been called when it returns. */
  write(keys: string): void;
}

/** The part of a field that `ink-text-input` is given. Its strings hold stand-ins. */
export interface TextInSight {
  /** The number of characters scrolled out at the left. */
  readonly start: number;
  readonly beforeCursor: string;
  readonly afterCursor: string;
  readonly standIns: StandIns;
  readonly onChange: (edited: string) => void;
}

export interface TextLook {
  readonly kind: 'text';
  readonly value: string;
  readonly cursor: number;
  readonly placeholder: string;
  readonly isSelected: boolean;
  /** Counts the changes that `ink-text-input` did not make itself. After one it has to start afresh. */
  readonly jumps: number;
  /** Scrolls to the cursor. */
  readonly inSight: (width: number) => TextInSight;
}

export interface TextOptions extends FieldOptions {
  readonly value?: string;
  readonly placeholder?: string | (() => string);
  readonly width?: number;
  /** Typing adds to the text that is there. Otherwise it replaces it, until the cursor is moved. */
  readonly continues?: boolean;
  /** Oldest first. Up and Down recall from it, and running the dialog adds to it. */
  readonly history?: string[] | (() => string[]);
  /** What the whole text could become. Tab fills in their common start, then steps through them. */
  readonly complete?: (text: string) => readonly string[];
}

/** A line of text. `ink-text-input` does typing, Backspace, Left and Right; this adds the keys that it lacks. */
export class TextField implements Field {
  readonly label: string;
  readonly width: number | undefined;
  private characters: string[] = [];
  private cursor = 0;
  private scroll = 0;
  private jumps = 0;
  private standIns = new StandIns();
  /** All the text is selected, so that typing replaces it. */
  private isSelected = false;
  private recalled: { index: number; draft: string } | undefined;
  private completing: { candidates: readonly string[]; index: number } | undefined;

  constructor(readonly options: TextOptions) {
    this.label = options.label;
    this.width = options.width;
    this.value = options.value ?? '';
  }

  get value(): string {
    return this.characters.join('');
  }

  set value(text: string) {
    this.characters = [...text];
    this.jumpTo(this.characters.length);
  }

  get hints(): Hint[] {
    const { history } = this;
    const { complete } = this.options;
    return [
      ...(complete ? [['tab', 'Complete'] as const] : []),
      ...(history?.length ? [['up', 'History'] as const] : []),
    ];
  }

  /** What Tab would step through. */
  get candidates(): readonly string[] {
    return this.completing?.candidates ?? this.options.complete?.(this.value) ?? [];
  }

  selectAll(): void {
    this.jumpTo(this.characters.length);
    this.isSelected = this.characters.length > 0;
  }

  remember(): void {
    const { history } = this;
    this.recalled = undefined;
    if (!history || !this.value.trim()) return;
    const kept = history.filter((entry) => entry !== this.value).slice(1 - HISTORY_LIMIT);
    history.splice(0, history.length, ...kept, this.value);
  }

  /** False if the text would be too long, and so was left as it is. */
  type(text: string, input: TextInputLink): boolean {
    if (this.isSelected) this.value = '';
    const added = text.length > 2 * LENGTH_LIMIT ? undefined : [...text];
    if (!added || this.characters.length + added.length > LENGTH_LIMIT) return false;
    for (let start = 0; start < added.length; start += RUN_LENGTH) {
      input.catchUp();
      input.write(this.standIns.hide(added.slice(start, start + RUN_LENGTH).join('')));
    }
    return true;
  }

  handleKey({ name, text }: Key, input: TextInputLink): boolean {
    if (name === 'tab') return this.complete();
    this.completing = undefined;
    if (name === 'up' || name === 'down') return this.recall(name === 'up' ? -1 : 1);
    if (text) {
      const room = LENGTH_LIMIT - (this.isSelected ? 0 : this.characters.length);
      this.type([...text].slice(0, room).join(''), input);
    } else if (name === 'left' || name === 'right' || name === 'backspace') this.passOn(name, input);
    else return this.moveOrErase(name);
    return true;
  }

  click(x: number): void {
    let cursor = this.scroll;
    for (let column = 0; cursor < this.characters.length; cursor++) {
      column += shownWidth(this.characters[cursor]!);
      if (column > x) break;
    }
    this.jumpTo(cursor);
  }

  look(): TextLook {
    const { value, cursor, isSelected, jumps } = this;
    const { placeholder = '' } = this.options;
    return {
      kind: 'text',
      value,
      cursor,
      placeholder: typeof placeholder === 'string' ? placeholder : placeholder(),
      isSelected,
      jumps,
      inSight: (width) => this.inSight(width),
    };
  }

  private get history(): string[] | undefined {
    const { history } = this.options;
    return typeof history === 'function' ? history() : history;
  }

  /** It has a character on each side of the cursor, if there is one, for the next key to act on. */
  private inSight(width: number): TextInSight {
    const { characters, cursor } = this;
    const between = (from: number, to: number): string => characters.slice(from, to).join('');
    let start = Math.max(0, Math.min(this.scroll, characters.length - width + 1), cursor - width);
    while (start < cursor && shownWidth(between(start, cursor)) >= width) start++;
    this.scroll = start = Math.max(0, Math.min(start, cursor - 1));
    const end = Math.min(characters.length, Math.max(start + width, cursor + 1));
    const standIns = (this.standIns = new StandIns());
    const onChange = (edited: string): void => {
      const inserted = Array.from(edited, (unit) => standIns.restore(unit));
      characters.splice(start, end - start, ...inserted);
      this.cursor += inserted.length - (end - start);
    };
    const [beforeCursor, afterCursor] = [
      standIns.hide(between(start, cursor)),
      standIns.hide(between(cursor, end)),
    ];
    return { start, beforeCursor, afterCursor, standIns, onChange };
  }

  private passOn(name: keyof typeof INK_KEYS, input: TextInputLink): void {
    if (this.isSelected && name === 'backspace') this.value = '';
    this.isSelected = false;
    // The package would move its cursor beyond the text.
    if (this.cursor === (name === 'right' ? this.characters.length : 0)) return;
    input.catchUp();
    input.write(INK_KEYS[name]);
    // It does not tell of a move.
    if (name !== 'backspace') this.cursor += name === 'left' ? -1 : 1;
  }

  private jumpTo(cursor: number): void {
    this.cursor = cursor;
    this.isSelected = false;
    this.jumps++;
  }

  private moveOrErase(name: string): boolean {
    const { cursor, characters } = this;
    const wordStart = [
      ...characters
        .slice(0, cursor)
        .join('')
        .replace(/[^\s/]*[\s/]*$/, ''),
    ].length;
    const end = characters.length;
    const moves: Record<string, number> = {
      home: 0,
      'ctrl+a': 0,
      end,
      'ctrl+e': end,
      'ctrl+left': wordStart,
      'ctrl+right': cursor + [...(/^\s*\S*/.exec(characters.slice(cursor).join(''))?.[0] ?? '')].length,
    };
    const erasures: Record<string, number> = {
      delete: cursor + 1,
      'ctrl+u': 0,
      'ctrl+k': end,
      'ctrl+w': wordStart,
      'alt+backspace': wordStart,
    };
    const target = moves[name] ?? erasures[name];
    if (target === undefined) return false;
    const to = Math.max(0, Math.min(end, target));
    if (name in moves) this.jumpTo(to);
    else if (this.isSelected) this.value = '';
    else {
      characters.splice(Math.min(cursor, to), Math.abs(to - cursor));
      this.jumpTo(Math.min(cursor, to));
    }
    return true;
  }

  private recall(step: number): boolean {
    const { history } = this;
    if (!history?.length || (step > 0 && !this.recalled)) return false;
    const recalled = (this.recalled ??= { index: history.length, draft: this.value });
    recalled.index = Math.max(0, recalled.index + step);
    if (step < 0 && recalled.index > 0 && history[recalled.index] === this.value) recalled.index--;
    this.value = history[recalled.index] ?? recalled.draft;
    if (recalled.index >= history.length) this.recalled = undefined;
    return true;
  }

  private complete(): boolean {
    const { candidates, value } = this;
    const [first] = candidates;
    if (first === undefined || (candidates.length === 1 && first === value)) return false;
    let common = first;
    while (!candidates.every((candidate) => candidate.startsWith(common))) common = common.slice(0, -1);
    if (!this.completing && (common.length > value.length || candidates.length === 1)) {
      this.value = common;
    } else {
      this.completing = { candidates, index: ((this.completing?.index ?? -1) + 1) % candidates.length };
      this.value = candidates[this.completing.index]!;
    }
    return true;
  }
}
