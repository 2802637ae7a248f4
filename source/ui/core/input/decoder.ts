import { Emitter } from '../../../engine/base/emitter.js';
import { ESCAPE, type InputEvent, type Key } from './events.js';
import { characterKey, withAlt } from './keys.js';
import { decodeCsi, decodeSs3, mouseEvent } from './sequences.js';

const ESCAPE_MS = 30;
const LATE_TAIL_MS = 1000;
export const PASTE_LIMIT = 16 * 1024 * 1024;
const PASTE_END = '\x1b[201~';

// These match after the ESC. rxvt ends some keys with `$`, which elsewhere comes before the last letter.
const CSI = /\[(?:(\[)([\x20-\x7e])|(\d\d?)(\$)|([\x20-\x3f]*)([\x40-\x5a\x5c-\x7e]))/y;
const UNFINISHED_CSI = /\[(?:\[|[\x20-\x3f]*)/y;
const SS3 = /O([\d;]*)([\x20-\x2f\x3c-\x7e])?/y;
const CONTROL_STRING = /(?:\][^\x00-\x1f]*\x07|[\]P_^X][^\x00-\x1f]*\x1b\\)/y;
const UNFINISHED_STRING = /[\]P_^X][^\x00-\x1f]*\x1b?/y;
/** How a terminal's answers begin. Any other string that does not end is Alt and a key, with more keys behind it. */
const ANSWER = /\]\d+;|P(?:[01][$+][rR]|[12]\$[tu]|\d*![~|u]|>\|)|_G[a-zA-Z]=/y;
const EIGHT_BIT_CONTROL = /\xc2?([\x8f\x9b])/y;
/** After a long pause, these are likelier to be typed than to end a sequence. */
const TYPED_AFTER_PAUSE = /^[^A-DFHMP-SZ]$/;
const UTF8 = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/y;
const UNFINISHED_UTF8 = /[\xc2-\xf4][\x80-\xbf]{0,2}$/y;
const LATE_TAIL = /^(?:\[|O(?:[\d;]*[A-DFHMP-S]|[a-d]|$))/;
/** What is left of `O` and a letter where that is likelier to be typed: they came together, and with no text. */
const SURE_LATE_TAIL = /^(?:\[|O[\d;]*[A-DFHMP-S](?:$|\x1b))/;
const TERMINAL_TYPE = /^\[>(\d+)[\d;]*c$/;

export interface DecoderOptions {
  readonly utf8: boolean;
  readonly isLinuxConsole: boolean;
  /** True if people press Esc and then `O` all the time, as they do under a modal keymap. */
  readonly expectsKeyAfterEscape?: () => boolean;
}

/** `length` bytes were read. With `waits`, more must come first: for ever, or until the time-out. */
type Step = { length: number; event?: InputEvent } | { waits: 'for ever' | 'briefly' };

/** Turns the terminal's bytes into events, however they are split into packets. */
export class Decoder {
  /** Fires with the first number of an answer to `CSI > c`. */
  readonly identified = new Emitter<number>();
  /** Fires if the terminal answers that Alt sends ESC already. */
  readonly hadAltMode = new Emitter();
  /** Undecoded bytes, one a character. */
  private input = '';
  private paste: { parts: string[]; size: number } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private loneEscapeAt = -Infinity;
  private fedAt = -Infinity;

  constructor(
    private readonly deliver: (events: InputEvent[]) => void,
    private readonly options: DecoderOptions = { utf8: true, isLinuxConsole: false },
  ) {}

  /** With `escapeIsUrgent`, a lone Esc does not wait to see whether it begins a sequence. */
  feed(bytes: Buffer, escapeIsUrgent: boolean = false): void {
    clearTimeout(this.timer);
    const packet = bytes.toString('latin1');
    if (this.isAltChordBefore(packet)) {
      const chord = withAlt(characterKey(this.input.charCodeAt(1))!);
      this.input = '';
      this.deliver([chord]);
    }
    this.fedAt = Date.now();
    this.input += packet;
    // Ctrl+C on its own is the way out of a paste whose end never comes.
    if (this.paste && isCtrlC(packet)) [this.paste, this.input] = [undefined, ''];
    if (Date.now() - this.loneEscapeAt >= LATE_TAIL_MS || this.dropLateTail()) {
      this.decode(escapeIsUrgent && !this.paste && this.input === '\x1b');
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
  }

  /** Alt+[ and Alt+Shift+O look like the head of a sequence, and must not swallow the next key. */
  private isAltChordBefore(packet: string): boolean {
    const isHead = !this.paste && (this.input === '\x1b[' || this.input === '\x1bO');
    return isHead && Date.now() - this.fedAt >= LATE_TAIL_MS && TYPED_AFTER_PAUSE.test(packet);
  }

  /** The Esc that has just acted may have been the head of this sequence. False if it is too soon to tell. */
  private dropLateTail(): boolean {
    const tail = this.options.expectsKeyAfterEscape?.() ? SURE_LATE_TAIL : LATE_TAIL;
    if (tail.test(this.input) || this.match(ANSWER, 0)) {
      const step = this.sequence(0, false);
      if ('waits' in step) {
        if (this.input.length === 1) this.expireIn(LATE_TAIL_MS);
        else this.loneEscapeAt = Infinity;
        return false;
      }
      this.input = this.input.slice(step.length);
    }
    this.loneEscapeAt = -Infinity;
    return true;
  }

  private expireIn(milliseconds: number): void {
    const { input } = this;
    // If the program was busy, the rest may be waiting unread: give it one turn of the event loop.
    this.timer = setTimeout(
      () => setImmediate(() => this.input === input && this.decode(true)),
      milliseconds,
    );
  }

  private decode(expired: boolean): void {
    const events: InputEvent[] = [];
    if (expired) this.loneEscapeAt = this.input.endsWith('\x1b') ? Date.now() : -Infinity;
    let at = 0;
    let waitsBriefly = false;
    while (at < this.input.length) {
      const step = this.paste ? this.pasted(at) : this.next(at, expired);
      if ('waits' in step) {
        waitsBriefly = step.waits === 'briefly';
        break;
      }
      at += step.length;
      if (step.event) events.push(step.event);
    }
    this.input = this.input.slice(at);
    if (waitsBriefly) this.expireIn(ESCAPE_MS);
    if (events.length > 0) this.deliver(events);
  }

  private match(pattern: RegExp, at: number): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.input);
  }

  private next(at: number, expired: boolean, isNested: boolean = false): Step {
    const control = this.match(EIGHT_BIT_CONTROL, at);
    if (control) {
      const head = control[1] === '\x9b' ? '\x1b[' : '\x1bO';
      this.input = this.input.slice(0, at) + head + this.input.slice(at + control[0].length);
    }
    if (this.input[at] !== '\x1b') return this.character(at, expired);
    const second = this.input[at + 1];
    if (second === undefined) return expired ? { length: 1, event: ESCAPE } : { waits: 'briefly' };
    if (second === '\x1b' && isNested) return { length: 1, event: ESCAPE };
    const step = second === '\x1b' ? this.next(at + 1, expired, true) : this.sequence(at + 1, expired);
    if ('waits' in step) return step;
    if (second !== '\x1b') return { length: step.length + 1, event: step.event };
    // rxvt and PuTTY put a second ESC before a sequence for Alt. Before anything else it is the Esc key.
    if (step.event?.kind === 'key' && step.length > 2 && !step.event.afterEscape)
      return { length: step.length + 1, event: withAlt(step.event) };
    this.paste = undefined;
    return { length: 1, event: ESCAPE };
  }

  /** What follows an ESC. */
  private sequence(at: number, expired: boolean): Step {
    const rest = this.input.length - at;
    if (this.input[at] === '[') return this.controlSequence(at);
    // The Linux console keeps Alt+Tab for itself, and sends these bytes for Shift+Tab.
    if (this.input[at] === '\t' && this.options.isLinuxConsole)
      return { length: 1, event: decodeCsi('', 'Z', true) };
    const ss3 = this.match(SS3, at);
    if (ss3?.[2]) return { length: ss3[0].length, event: decodeSs3(ss3[1]!, ss3[2]) };
    if (ss3?.[0].length === rest) return { waits: 'for ever' };
    if (ss3?.[1]) return { length: ss3[0].length };
    const string = this.match(CONTROL_STRING, at);
    if (string) return { length: string[0].length };
    const unfinished = this.match(UNFINISHED_STRING, at)?.[0];
    if (unfinished && this.match(ANSWER, at))
      return unfinished.length === rest
        ? { waits: 'for ever' }
        : { length: unfinished.replace('\x1b', '').length };
    if (unfinished?.length === rest && !expired) return { waits: 'briefly' };
    const step = this.character(at, expired);
    return 'waits' in step ? step : { ...step, event: step.event && withAlt(step.event as Key) };
  }

  private controlSequence(at: number): Step {
    const found = this.match(CSI, at);
    if (!found) {
      const { length } = this.match(UNFINISHED_CSI, at)![0];
      if (at + length === this.input.length) return { waits: 'for ever' };
      return { length, event: length === 1 ? withAlt(characterKey(0x5b)!) : undefined };
    }
    const parameters = found[1] ?? found[3] ?? found[5]!;
    const ending = found[2] ?? found[4] ?? found[6]!;
    if (found[0] === '[200~') this.paste = { parts: [], size: 0 };
    const type = TERMINAL_TYPE.exec(found[0])?.[1];
    if (type) this.identified.emit(Number(type));
    if (/^\[\?1036;[13]\$y$/.test(found[0])) this.hadAltMode.emit();
    if (found[0] !== '[M') {
      return { length: found[0].length, event: decodeCsi(parameters, ending, this.options.isLinuxConsole) };
    }
    if (this.input.length - at < 5) return { waits: 'for ever' };
    const value = (index: number): number => this.input.charCodeAt(at + index) - 32;
    return { length: 5, event: mouseEvent(value(2), value(3), value(4), false) };
  }

  private character(at: number, expired: boolean): Step {
    const byte = this.input.charCodeAt(at);
    if (byte < 0x80) return { length: 1, event: characterKey(byte) };
    const encoded = this.match(UTF8, at)?.[0];
    if (encoded) {
      const code = Buffer.from(encoded, 'latin1').toString().codePointAt(0)!;
      return { length: encoded.length, event: code === 0xfffd ? undefined : characterKey(code) };
    }
    const { utf8 } = this.options;
    if (!expired && this.match(UNFINISHED_UTF8, at)) return { waits: utf8 ? 'for ever' : 'briefly' };
    return { length: 1, event: utf8 ? undefined : characterKey(byte) };
  }

  private pasted(at: number): Step {
    const paste = this.paste!;
    const end = this.input.indexOf(PASTE_END, at);
    // The last few bytes may be the beginning of the end mark.
    const length = (end >= 0 ? end : this.input.length - PASTE_END.length + 1) - at;
    if (end < 0 && length <= 0) return { waits: 'for ever' };
    paste.size += length;
    if (paste.size <= PASTE_LIMIT) paste.parts.push(this.input.slice(at, at + length));
    if (end < 0) return { length };
    this.paste = undefined;
    const bytes = Buffer.from(paste.parts.join(''), 'latin1');
    const decoded = bytes.toString();
    const text = this.options.utf8 || !decoded.includes('\ufffd') ? decoded : bytes.toString('latin1');
    return {
      length: length + PASTE_END.length,
      event: { kind: 'paste', text: paste.size > PASTE_LIMIT ? undefined : text },
    };
  }
}

function isCtrlC(packet: string): boolean {
  const [, parameters, ending] = /^\x1b\[([\d;:]+)([u~])$/.exec(packet) ?? [];
  const key = parameters ? decodeCsi(parameters, ending!, false) : undefined;
  return packet === '\x03' || (key?.kind === 'key' && key.name === 'ctrl+c');
}
