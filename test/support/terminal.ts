import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { expect, onTestFinished } from 'vitest';
import { NODE, PROGRAM } from './program.js';
import { until } from './until.js';

export const KEYS = {
  up: '\x1b[A',
  down: '\x1b[B',
  right: '\x1b[C',
  left: '\x1b[D',
  shiftRight: '\x1b[1;2C',
  shiftDown: '\x1b[1;2B',
  home: '\x1b[H',
  end: '\x1b[F',
  pageUp: '\x1b[5~',
  pageDown: '\x1b[6~',
  insert: '\x1b[2~',
  delete: '\x1b[3~',
  backspace: '\x7f',
  tab: '\t',
  shiftTab: '\x1b[Z',
  enter: '\r',
  /** In kitty's spelling, which needs no pause after it. */
  esc: '\x1b[27u',
  f1: '\x1bOP',
  f3: '\x1bOR',
};

export const ctrl = (letter: string) => String.fromCharCode(letter.charCodeAt(0) & 0x1f);
export const alt = (letter: string) => `\x1b${letter}`;
export const pasted = (text: string) => `\x1b[200~${text}\x1b[201~`;
/** The keys that run a command from the `:` line. */
export const command = (line: string) => `:${line}\r`;

export interface TerminalOptions {
  columns?: number;
  rows?: number;
  cwd?: string;
  env?: Record<string, string | undefined>;
}

/**
 * Runs any program in a real pty, with a terminal emulator reading its output. It ends with the test. An editor
 * that runs under it must be quit first, or the hang-up makes it write its state while that is being removed.
 */
export function startInTerminal(program: string, args: string[], options: TerminalOptions = {}) {
  const { columns = 80, rows = 24, cwd } = options;
  const given = {
    ...process.env,
    LANG: 'C.UTF-8',
    LC_ALL: undefined,
    NO_COLOR: undefined,
    TMUX: undefined,
    COLORTERM: undefined,
    CI: 'true',
    TERM: 'xterm-256color',
    ...options.env,
  };
  const env = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true });
  const pty = spawn(program, args, { cols: columns, rows, cwd, env, name: env.TERM });
  let raw = '';
  let ending: { exitCode: number; signal?: number } | undefined;
  pty.onData((data) => {
    raw += data;
    emulator.write(data);
  });
  pty.onExit((event) => (ending = event));
  onTestFinished(() => void (ending ?? pty.kill('SIGKILL')));

  const lines = () => {
    const buffer = emulator.buffer.active;
    return Array.from(
      { length: emulator.rows },
      (_, y) => buffer.getLine(buffer.baseY + y)?.translateToString(true) ?? '',
    );
  };
  const text = () => lines().join('\n');
  return {
    pty,
    emulator,
    lines,
    text,
    until,
    /** Everything that the program has written. */
    raw: () => raw,
    cell: (x: number, y: number) =>
      emulator.buffer.active.getLine(emulator.buffer.active.baseY + y)!.getCell(x)!,
    /** Sends all the keys in one write. */
    press: (...keys: string[]) => pty.write(keys.join('')),
    shows: (wanted: string | RegExp) => until(() => expect(text()).toMatch(wanted)),
    hides: (unwanted: string | RegExp) => until(() => expect(text()).not.toMatch(unwanted)),
    resize(newColumns: number, newRows: number) {
      emulator.resize(newColumns, newRows);
      pty.resize(newColumns, newRows);
    },
    async exited() {
      await until(() => expect(ending, text()).toBeDefined());
      await new Promise<void>((resolve) => emulator.write('', resolve));
      return ending!;
    },
  };
}

/** Starts the built editor, with `CI` set, and waits for its first frame. */
export async function startEditor(args: string[], options: TerminalOptions = {}) {
  const terminal = startInTerminal(NODE, [PROGRAM, ...args], options);
  await terminal.shows('Offset');
  return terminal;
}
