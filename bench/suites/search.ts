import { createCipheriv } from 'node:crypto';
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as bench from '../harness.js';
import type { CommandLine, Figure, Suite } from '../harness.js';
import { cachedCopy, executablesFile, GIB, inputFile, randomFile, sparseFile, zeroFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

type Report = (figure: Figure) => void;

const MARK = 'deadbeefcafef00d';

/** ripgrep's spelling of hex in which `??` is any byte. */
const regexOf = (hex: string): string =>
  `(?s-u)${hex.replace(/../g, (digits) => (digits === '??' ? '.' : `\\x${digits}`))}`;

function hexCase(name: string, hex: string): Case {
  return { name, ours: [hex], theirs: [regexOf(hex)] };
}

interface Case {
  readonly name: string;
  readonly ours: readonly string[];
  readonly theirs: readonly string[];
}

const LITERAL = hexCase('8 bytes', MARK);
const WILDCARDS = hexCase('wildcards', 'dead??efca??f00d');
const ANY_CASE: Case = {
  name: 'ignoring case',
  ours: ['text:Password', '-i'],
  theirs: ['-i', '(?-u)Password'],
};
const CASES = [LITERAL, hexCase('8 bytes from 00 00 00 00', '00000000cafef00d'), WILDCARDS, ANY_CASE];

/** Reports each case, and gives ripgrep's shortest time. */
function reportCases(report: Report, input: string, file: string): number {
  const times = CASES.map(({ name, ours, theirs }) => {
    const [hexink, reading, rg] = bench.timeInTurns([
      bench.hexink('find', ...ours, file),
      ['dd', `if=${file}`, 'bs=256K', 'status=none'],
      ['rg', '-a', '-c', ...theirs, file],
    ]);
    const figure = bench.timeRatio(`find, ${name}, ${input}`, hexink, 'reading', reading, 4);
    report({ ...figure, detail: `${figure.detail}; rg ${bench.formatTime(rg)}` });
    return rg;
  });
  return Math.min(...times);
}

function reportFinding(report: Report, input: string, file: string): void {
  const [small, large] = (['small pages', 'large folios'] as const).map((state) => {
    const copy = cachedCopy(file, state);
    const rg = reportCases(report, `${input}, ${state}`, copy);
    rmSync(copy);
    return rg;
  });
  if (small! < 1.5 * large!)
    console.error(`warning: ${input}: rg is as fast in small pages, so the two states may not differ here`);
  const find = bench.hexink('find', MARK, file);
  const [backward, forward] = bench.timeInTurns([[...find, '--backward'], find]);
  report(bench.timeRatio(`find backward, ${input}`, backward, 'forward', forward, 1.3));
}

/** Against the baseline: Node's start-up plus `cat` of the same file, cached in the way that `cat` reads fastest. */
function reportAgainstBaseline(report: Report, gibibytes: number, atMost: number): void {
  const file = cachedCopy(randomFile(gibibytes * GIB), 'large folios');
  for (const { name, ours } of [LITERAL, WILDCARDS, ANY_CASE]) {
    const find = bench.hexink('find', ...ours, file);
    const [hexink, node, cat] = bench.timeInTurns([find, bench.NODE_START, ['cat', file]], 15);
    const measure = `find, ${name}, in ${gibibytes} GiB`;
    report(bench.timeRatio(measure, hexink, 'Node and cat', node + cat, atMost));
    report(bench.memoryFigure(`${measure}: peak memory`, bench.peakMemory(find), 200));
  }
  rmSync(file);
}

/** Random bytes with the mark at the start of each KiB. */
function markedFile(hits: number): string {
  return inputFile('marked', hits * 1024, function* () {
    const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
    for (;;) {
      const block = cipher.update(Buffer.alloc(1024 * 1024));
      for (let at = 0; at < block.length; at += 1024) block.write(MARK, at, 'hex');
      yield block;
    }
  });
}

function reportReplacing(report: Report, name: string, data: string): void {
  const copy = join(bench.FOLDER, 'replaced');
  const command: CommandLine = bench.hexink(
    copy,
    '--batch',
    '-e',
    `replace-all ${MARK} ${data}`,
    '-e',
    'save',
  );
  const time = (hits: number): number =>
    bench.timeInTurns([command], 3, () => copyFileSync(markedFile(hits), copy))[0];
  const [few, many] = [time(100_000), time(1_000_000)];
  const measure = `replace-all and save, a million hits, ${name}`;
  report({ measure, detail: '977 MiB', value: many / 1000, unit: 's', atMost: 5 });
  report(bench.timeRatio(`${measure}: growth`, many, '100,000 hits', few, 12));
  copyFileSync(markedFile(1_000_000), copy);
  report(bench.memoryFigure(`${measure}: peak memory`, bench.peakMemory(command), 400));
  rmSync(copy);
}

/** The worst of twenty caret moves while a command runs, and then Esc. */
async function reportKeys(report: Report, name: string, file: string, line: string): Promise<void> {
  const editor = new PtyRun(bench.hexink(file));
  await editor.arrivalOf(/Offset/);
  await editor.quiet(500);
  editor.send(`:${line}\r`);
  await editor.arrivalOf(/Cancel/);
  const timeOf = async (keys: string, answer: RegExp): Promise<number> => {
    const start = performance.now();
    editor.send(keys);
    return (await editor.arrivalOf(answer)) - start;
  };
  const moves: number[] = [];
  // A move changes the info bar, in row 39, which progress never touches.
  for (let press = 0; press < 20; press++) moves.push(await timeOf('\x1b[B', /\x1b\[39;\d+H/));
  const detail = `median ${bench.formatTime(bench.median(moves))}`;
  report({
    measure: `slowest key during ${name}`,
    detail,
    value: Math.max(...moves),
    unit: 'ms',
    atMost: 50,
  });
  const value = await timeOf('\x1b', /ancelled/);
  report({
    measure: `Esc during ${name}`,
    detail: '',
    value,
    unit: 'ms',
    atMost: 50,
  });
  await editor.end();
}

export const suite: Suite = {
  title: 'Search and replace, on 1 GiB unless stated',
  needs: ['rg', '/usr/bin/time'],
  async run(report) {
    reportAgainstBaseline(report, 1, 1.35);
    reportAgainstBaseline(report, 4, 1.1);
    const random = randomFile(GIB);
    reportFinding(report, 'random bytes', random);
    reportFinding(report, 'executables', executablesFile(GIB));
    reportFinding(report, 'zeros', zeroFile(GIB));
    for (const [name, pattern] of [
      ['four million hits', '00'],
      ['a regex', 'regex:[a-z]{12}'],
    ] as const) {
      report(
        bench.memoryFigure(
          `find, ${name}: peak memory`,
          bench.peakMemory(bench.hexink('find', pattern, random)),
          150,
        ),
      );
    }
    reportReplacing(report, 'same size', '0011223344556677');
    reportReplacing(report, 'longer data', '00112233445566778899');
    // A GiB is searched before a key can be pressed, so these take a sparse file of 1 TiB.
    const huge = sparseFile(1024 * GIB);
    await reportKeys(report, 'find', huge, `find ${MARK}`);
    await reportKeys(report, 'replace-all', huge, `replace-all ${MARK} 00`);
    await reportKeys(report, 'a runaway regex', huge, 'find regex:(\\0+)+x');
    rmSync(huge);
  },
};
