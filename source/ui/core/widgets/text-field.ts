import { clip, shownWidth } from '../cells/line.js';
import type { Hint } from '../feature.js';
import type { Key } from '../input/events.js';
import type { Field, FieldLook, FieldOptions } from './fields.js';

const HISTORY_LIMIT = 200;
const LENGTH_LIMIT = 65_536;

export interface TextOptions extends FieldOptions {
  readonly value?: string;
  readonly placeholder?: string | (() => string);
  readonly width?: number;
  /** Typing adds to the text that is there. Otherwise it replaces it, until the cursor is moved. */
  readonly continues?: boolean;
  /** Oldest first. Up and Down recall from it, and running the dialog adds to it. */
  readonly history?: string[];
  /** What the whole text could become. Tab fills in their common start, then steps through them. */
  readonly complete?: (text: string) => readonly string[];
}

/** A line of text, edited key by key. */
export class TextField implements Field {
  readonly label: string;
  readonly width: number | undefined;
  private characters: string[] = [];
  private cursor = 0;
  private scroll = 0;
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
    this.cursor = this.characters.length;
    this.isSelected = false;
  }

  get hints(): Hint[] {
    const { history, complete } = this.options;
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
    this.isSelected = this.characters.length > 0;
    this.cursor = this.characters.length;
  }

  remember(): void {
    const { history } = this.options;
    this.recalled = undefined;
    if (!history || !this.value.trim()) return;
    const kept = history.filter((entry) => entry !== this.value).slice(1 - HISTORY_LIMIT);
    history.splice(0, history.length, ...kept, this.value);
  }

  /** False if the text would be too long, and so was left as it is. */
  insert(text: string): boolean {
    if (this.isSelected) this.value = '';
    if (this.characters.length + text.length > LENGTH_LIMIT) return false;
    const added = [...text];
    this.characters = [
      ...this.characters.slice(0, this.cursor),
      ...added,
      ...this.characters.slice(this.cursor),
    ];
    this.cursor += added.length;
    return true;
  }

  handleKey({ name, text }: Key): boolean {
    if (name === 'tab') return this.complete();
    this.completing = undefined;
    if (text) return this.insert(text);
    if (name === 'up' || name === 'down') return this.recall(name === 'up' ? -1 : 1);
    const { cursor, characters } = this;
    const wordStart = [
      ...characters
        .slice(0, cursor)
        .join('')
        .replace(/[^\s/]*[\s/]*$/, ''),
    ].length;
    const end = characters.length;
    const moves: Record<string, number> = {
      left: cursor - 1,
      right: cursor + 1,
      home: 0,
      'ctrl+a': 0,
      end,
      'ctrl+e': end,
      'ctrl+left': wordStart,
      'ctrl+right': cursor + [...(/^\s*\S*/.exec(characters.slice(cursor).join(''))?.[0] ?? '')].length,
    };
    const erasures: Record<string, number> = {
      backspace: cursor - 1,
      delete: cursor + 1,
      'ctrl+u': 0,
      'ctrl+k': end,
      'ctrl+w': wordStart,
      'alt+backspace': wordStart,
    };
    const target = moves[name] ?? erasures[name];
    if (target === undefined) return false;
    const to = Math.max(0, Math.min(end, target));
    if (name in moves) this.cursor = to;
    else if (this.isSelected) this.value = '';
    else characters.splice((this.cursor = Math.min(cursor, to)), Math.abs(to - cursor));
    this.isSelected = false;
    return true;
  }

  click(x: number): void {
    this.cursor = Math.min(this.characters.length, this.scroll + x);
    this.isSelected = false;
  }

  look(width: number, focused: boolean): FieldLook {
    const { characters, cursor } = this;
    const widthBefore = (): number => shownWidth(characters.slice(this.scroll, cursor).join(''));
    this.scroll = Math.max(
      Math.min(this.scroll, cursor, Math.max(0, characters.length - width + 1)),
      cursor - width,
    );
    while (this.scroll < cursor && widthBefore() >= width) this.scroll++;
    const { placeholder = '' } = this.options;
    return {
      text: characters.slice(this.scroll, this.scroll + width).join(''),
      role: focused && this.isSelected ? 'selection' : 'input',
      placeholder: clip(typeof placeholder === 'string' ? placeholder : placeholder(), width),
      cursor: widthBefore(),
    };
  }

  private recall(step: number): boolean {
    const { history } = this.options;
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
