import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { makeExecutable } from '../../scripts/executable/make-executable.js';
import { readNode } from '../../scripts/executable/node-binary.js';
import * as harness from '../harness.js';
import type { CommandLine, Figure, Suite } from '../harness.js';
import { GIB, MIB, randomFile, sparseFile } from '../inputs.js';
import { PtyRun, repliesInTurns, type Reply } from '../pty.js';

const { hexink, median, memoryFigure, NODE_START, timeInTurns, timeRatio } = harness;

type Report = (figure: Figure) => void;

// The spellings that hexedit's terminfo entry expects; hexink reads them too.
const [RIGHT, LEFT, DOWN, PAGE_DOWN] = ['\x1bOC', '\x1bOD', '\x1bOB', '\x1b[6~'];
const [BACKSPACE, ESCAPE] = ['\x7f', '\x1b[27u'];
const FIRST_ROWS = /000010/;
const EXECUTABLE = join(harness.FOLDER, 'hexink');

interface Replies {
  readonly move: Reply;
  readonly scroll: Reply;
  readonly page: Reply;
  readonly idleBytes: number;
}

async function startAll(commands: readonly CommandLine[]): Promise<PtyRun[]> {
  const runs = commands.map((command) => new PtyRun(command));
  await Promise.all(runs.map((run) => run.arrivalOf(FIRST_ROWS).then(() => run.quiet(1000))));
  return runs;
}

async function measureKeys(commands: readonly CommandLine[]): Promise<Replies[]> {
  const runs = await startAll(commands);
  const sendAll = (keys: string, quietMs: number): Promise<number[]> =>
    Promise.all(runs.map((run) => (run.send(keys), run.quiet(quietMs))));
  const move = await repliesInTurns(runs, [RIGHT, RIGHT, LEFT], 150);
  await sendAll(DOWN.repeat(40), 200);
  const scroll = await repliesInTurns(runs, [DOWN], 150);
  const page = await repliesInTurns(runs, [PAGE_DOWN], 150);
  const idle = await sendAll('', 2000);
  await Promise.all(runs.map((run) => run.end()));
  return idle.map((idleBytes, at) => ({ move: move[at]!, scroll: scroll[at]!, page: page[at]!, idleBytes }));
}

async function reportKeys(file: string, report: Report): Promise<void> {
  const hexedit: CommandLine = ['hexedit', '--color', '-l', '16', file];
  const [ours, theirs] = (await measureKeys([hexink(file), hexedit])) as [Replies, Replies];
  const names = { move: 'Caret move', scroll: 'Line scroll', page: 'Page down' } as const;
  for (const key of ['move', 'scroll', 'page'] as const) {
    report(timeRatio(names[key], ours[key].ms, 'hexedit', theirs[key].ms, key === 'move' ? 2 : 4));
  }
  report({ measure: 'Sent for a caret move', detail: '', value: ours.move.bytes, unit: 'B', atMost: 70 });
  report({ measure: 'Sent while idle', detail: '', value: ours.idleBytes, unit: 'B', atMost: 0 });
  for (const [key, atMost] of [
    ['scroll', 1.2],
    ['page', 1],
  ] as const) {
    const detail = `${ours[key].bytes} B; hexedit ${theirs[key].bytes} B`;
    report({
      measure: `Sent for a ${names[key].toLowerCase()}`,
      detail,
      value: ours[key].bytes / theirs[key].bytes,
      unit: 'x',
      atMost,
    });
  }
}

const CELL_FLAGS = {
  'little-endian words': ['--group', '4', '--byte-order', 'little'],
  'binary cells': ['--cells', 'binary'],
  'octal cells': ['--cells', 'octal'],
  'decimal cells': ['--cells', 'decimal'],
  'signed 64-bit cells': ['--cells', 'signed', '--group', '8'],
  'float cells': ['--cells', 'float'],
  '16-bit float cells': ['--cells', 'float', '--group', '2'],
};

async function reportCells(file: string, report: Report): Promise<void> {
  const runs = await startAll([[], ...Object.values(CELL_FLAGS)].map((flags) => hexink(file, ...flags)));
  const [hex, ...others] = await repliesInTurns(runs, [PAGE_DOWN], 150);
  await Promise.all(runs.map((run) => run.end()));
  for (const [index, name] of Object.keys(CELL_FLAGS).entries())
    report(timeRatio(`Page down in ${name}`, others[index]!.ms, 'hex', hex!.ms, 2));
}

/** Keys in dialogs, in which Ink lays out and draws. */
async function reportDialogKeys(file: string, report: Report): Promise<void> {
  const run = new PtyRun(hexink(file));
  await run.arrivalOf(FIRST_ROWS);
  await run.quiet(1000);
  const move = await run.medianReply([RIGHT, RIGHT, LEFT], 150);
  const typing = [...'123456', ...BACKSPACE.repeat(6)];
  for (const [what, dialog, keys, mostBytes] of [
    ['a key in a text field', 'goto-dialog', typing, 60],
    ['a move in a table', 'help', [DOWN], 2600],
  ] as const) {
    run.send(`${ESCAPE}:${dialog}\r`);
    await run.arrivalOf(/╭/);
    await run.quiet(500);
    const { ms, bytes } = await run.medianReply(keys, 96);
    const detail = `${(ms / move.ms).toFixed(1)} times a caret move`;
    report({ measure: `In a dialog, ${what}`, detail, value: ms, unit: 'ms', atMost: 8 });
    report({ measure: `Sent for ${what}`, detail: '', value: bytes, unit: 'B', atMost: mostBytes });
  }
  await run.end();
}

/** The command that starts each form of the program, by the words that end its rows. */
async function forms(): Promise<[string, CommandLine][]> {
  const scripts: [string, CommandLine][] = [
    ['', hexink()],
    [', from hexink.cjs', [process.execPath, resolve('dist/hexink.cjs')]],
  ];
  try {
    await makeExecutable(readNode(process.execPath), EXECUTABLE);
    return [...scripts, [', from the executable', [EXECUTABLE]]];
  } catch (error) {
    console.error(`warning: no executable: ${(error as Error).message}`);
    return scripts;
  }
}

async function reportStart(file: string, from: string, start: CommandLine, report: Report): Promise<void> {
  // Two seconds into its first run, the editor stores a code cache.
  const first = new PtyRun([...start, file]);
  await first.arrivalOf(/Quit/);
  first.send(RIGHT);
  await first.quiet(2500);
  await first.end();

  const times = { node: [] as number[], screen: [] as number[], key: [] as number[] };
  for (let round = 0; round < 15; round++) {
    const node = new PtyRun([NODE_START[0], '-e', 'console.log(1); setTimeout(() => {}, 9999)']);
    times.node.push((await node.arrivalOf(/1/)) - node.startedAt);
    await node.end();
    const editor = new PtyRun([...start, file]);
    times.screen.push((await editor.arrivalOf(/Quit/)) - editor.startedAt);
    editor.send(RIGHT);
    times.key.push((await editor.arrivalOf(/./s)) - editor.startedAt);
    await editor.end();
  }
  report(timeRatio(`Start to bytes on screen${from}`, median(times.screen), 'Node', median(times.node), 2));
  report(timeRatio(`Start to first key answered${from}`, median(times.key), 'Node', median(times.node), 3.5));

  const copy = join(harness.FOLDER, 'one-byte');
  copyFileSync(randomFile(MIB), copy);
  const [edit, node] = timeInTurns([[...start, copy, '-b', '-e', 'write ff', '-e', 'save'], NODE_START], 21);
  report(timeRatio(`A one-byte batch edit and save${from}`, edit, 'Node', node, 2));
}

async function peakAfterPaging(file: string, pages: number): Promise<number> {
  const run = new PtyRun(hexink(file));
  await run.arrivalOf(FIRST_ROWS);
  await run.quiet(1000);
  for (let page = 0; page < pages; page++) {
    run.send(PAGE_DOWN);
    await run.arrivalOf(/./s);
  }
  await run.quiet(200);
  const peak = run.peakMebibytes();
  await run.end();
  return peak;
}

/** Typing in insert mode, after a script has made that many one-byte inserts all over the file. */
async function typingAfter(edits: number, file: string): Promise<number> {
  const script = join(harness.FOLDER, 'scattered');
  const lines = Array.from(
    { length: edits },
    (_, index) => `goto ${(index * 2_654_435_761) % GIB}\ninsert ff\n`,
  );
  writeFileSync(script, `${lines.join('')}insert-mode on`);
  const run = new PtyRun(hexink(file, '--script', script));
  await run.arrivalOf(/INS/, 120_000);
  await run.quiet(2000);
  const { ms } = await run.medianReply([...'123456789abcdef'], 200);
  await run.end();
  rmSync(script);
  return ms;
}

export const suite: Suite = {
  title: 'The editor',
  needs: ['hexedit'],
  async run(report) {
    const file = randomFile(GIB);
    await reportKeys(file, report);
    await reportCells(file, report);
    await reportDialogKeys(file, report);
    for (const [from, start] of await forms()) await reportStart(file, from, start, report);
    rmSync(EXECUTABLE, { force: true });
    const sparse = sparseFile(1024 * GIB);
    report(memoryFigure('Peak memory on a sparse 1 TiB file', await peakAfterPaging(sparse, 100), 130));
    rmSync(sparse);
    report(memoryFigure('Peak memory after 20,000 page-downs', await peakAfterPaging(file, 20_000), 130));
    const [few, many] = [await typingAfter(1000, file), await typingAfter(100_000, file)];
    report(timeRatio('An edit after 100,000 scattered edits', many, 'after 1,000', few, 2));
  },
};
