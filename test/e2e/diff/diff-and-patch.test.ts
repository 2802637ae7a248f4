import { execFileSync } from 'node:child_process';
import { existsSync, linkSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { edited } from '../../support/differences.js';
import { editorOn } from '../../support/editor.js';
import { hexink } from '../../support/program.js';
import { hex, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

const A = seededBytes(1000);
const B = edited(A, [
  { at: 0, remove: 1, insert: hex('aa') },
  { at: 100, remove: 0, insert: hex('bbcc') },
  { at: 500, remove: 20, insert: hex('') },
]);

/** A folder that holds `a` and `b`. */
function workspace() {
  const cwd = scratchFolder();
  const write = (name: string, content: Uint8Array | string) => writeFileSync(join(cwd, name), content);
  write('a', A);
  write('b', B);
  const run = (line: string, ...commands: string[]) =>
    hexink([...line.split(' '), ...commands.flatMap((command) => ['-e', command])], { cwd });
  return { cwd, write, run, read: (name: string) => readFileSync(join(cwd, name)) };
}

const DIFFERENCES = [
  { kind: 'replace', aOffset: 0, aLength: 1, bOffset: 0, bLength: 1 },
  { kind: 'insert', aOffset: 100, aLength: 0, bOffset: 100, bLength: 2 },
  { kind: 'delete', aOffset: 500, aLength: 20, bOffset: 502, bLength: 0 },
];
const jsonLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('hexink diff', () => {
  test('lists the differences as text or as JSON, with status 1', () => {
    const { run } = workspace();
    expect(run('diff a b')).toMatchObject({
      status: 1,
      stdout: [
        `replace 0x00000000:1 0x00000000:1 ${A.toString('hex', 0, 1)} > aa`,
        'insert  0x00000064:0 0x00000064:2 - > bbcc',
        `delete  0x000001f4:20 0x000001f6:0 ${A.toString('hex', 500, 508)}.. > -\n`,
      ].join('\n'),
    });
    expect(JSON.parse(run('diff a b --json').stdout)).toEqual(DIFFERENCES);
    expect(JSON.parse(run('diff a b --json --by-offset').stdout).at(-1)).toMatchObject({
      kind: 'delete',
      aOffset: 982,
    });
    expect(run('diff a b -q')).toMatchObject({ status: 1, stdout: '' });
  });

  test('equal files give status 0, also from a pipe; a missing one gives 2', () => {
    const { run, cwd } = workspace();
    expect(hexink(['diff', 'a', '-', '--json'], { cwd, input: A })).toMatchObject({
      status: 0,
      stdout: '[]\n',
    });
    expect(run('diff a a -q').status).toBe(0);
    expect(run('diff a gone')).toMatchObject({ status: 2, stderr: expect.stringContaining('gone') });
  });
});

describe('--diff in batch mode', () => {
  test('steps through the differences and does not wrap', () => {
    const result = workspace().run(
      '--diff a b --json',
      'diff-next',
      'diff-next',
      'diff-next',
      'diff-previous',
      'goto end',
      'diff-next',
    );
    expect(jsonLines(result.stdout)).toEqual([...DIFFERENCES, DIFFERENCES[1]]);
    expect(result.status).toBe(1);
  });

  test.each([
    ['diff-take', 'b', A],
    ['diff-fetch', 'a', B],
  ])('%s on each difference makes the files equal', (command, file, expected) => {
    const { run, read } = workspace();
    const steps = DIFFERENCES.flatMap(() => ['diff-next', command]);
    expect(run('--diff a b', ...steps, 'save-all', 'diff-list').stdout.split('\n')).toHaveLength(4);
    expect(read(file)).toEqual(expected);
  });

  test('HEX files are compared by their bytes, across the gaps between records', () => {
    const { run, write } = workspace();
    write('a.hex', ':0100000011EE\n:0110000022CD\n:00000001FF\n');
    write('b.hex', ':0100000011EE\n:0110000023CC\n:00000001FF\n');
    expect(run('--diff a.hex b.hex', 'diff-list').stdout).toBe('replace 0x00001000:1 0x00001000:1 22 > 23\n');
  });

  test('taking is refused away from a difference and in a read-only run, and can be undone', () => {
    const { run } = workspace();
    expect(run('--diff a b', 'goto 50', 'diff-take').stderr).toContain('not on a difference');
    expect(run('--diff a b -r', 'diff-take').stderr).toContain('read-only');
    expect(
      jsonLines(run('--diff a b --json', 'diff-take', 'focus-next', 'undo', 'diff-list').stdout),
    ).toEqual(DIFFERENCES);
  });
});

describe('unsaved edits', () => {
  const EDITS = ['write aa', 'goto 100', 'insert bbcc', 'select 502:20', 'delete'];

  test('changes lists them', () => {
    expect(jsonLines(workspace().run('a --json', ...EDITS, 'changes').stdout)).toEqual(DIFFERENCES);
  });

  test('an exported script refuses any other file, and writes nothing then', () => {
    const { run, read, write, cwd } = workspace();
    run('a', ...EDITS, 'export-script s');
    expect(run('a --script s -o out').status).toBe(0);
    expect(read('out')).toEqual(B);
    for (const other of [
      B,
      Buffer.from(A).fill(0, 505, 506),
      Buffer.from(A).fill(0, 900, 910),
      Buffer.concat([A, A]),
    ]) {
      write('other', other);
      expect(run('other --script s -o wrong')).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('expected'),
      });
    }
    expect(existsSync(join(cwd, 'wrong'))).toBe(false);
  });

  test('an exported script makes any edits again', async () => {
    const path = join(scratchFolder(), 'script');
    const step = fc.tuple(
      fc.nat(10),
      fc.constantFrom('write', 'insert', 'delete'),
      fc.integer({ min: 1, max: 700 }),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 1 }), async (steps) => {
        const [first, second] = [await editorOn(A), await editorOn(A)];
        for (const [place, command, length] of steps) {
          await first.run(`goto end*${place}/10`);
          if (command !== 'delete')
            await first.run(`${command} ${seededBytes(length, place).toString('hex')}`);
          else await first.run('insert 00', `select .-1:1+(end-.)*${length}/700`, 'delete');
        }
        await first.run(`export-script ${path} --force`);
        await second.run(...readFileSync(path, 'utf8').split('\n'));
        expect(await second.hex()).toBe(await first.hex());
      }),
      { numRuns: 30 },
    );
  });

  test('an export never replaces the open file, and a script too large to run is refused', () => {
    const { run, read } = workspace();
    expect(run('a', 'write 00', 'export-script a --force').status).toBe(2);
    expect(run('a', 'resize 1G', 'export-script s').stderr).toContain('use export-patch');
    expect(read('a')).toEqual(A);
  });

  test.each(['ips', 'bps'])('as %s they can be applied in the editor, as one undo step', (format) => {
    const { run } = workspace();
    run('a', ...EDITS, `export-patch p.${format}`);
    expect(run('a -o -', `patch-apply p.${format}`).bytes).toEqual(B);
    expect(run('a -o -', `patch-apply p.${format}`, 'undo').bytes).toEqual(A);
  });
});

describe('hexink patch', () => {
  test.each(['p.ips', 'P.BPS'])('%s applies to another file, or in place under every name', (patch) => {
    const { run, read, cwd } = workspace();
    linkSync(join(cwd, 'a'), join(cwd, 'link'));
    expect(run(`patch create a b ${patch}`).status).toBe(0);
    expect(run(`patch apply a ${patch} -o out`).status).toBe(0);
    expect(run(`patch apply a ${patch} -o a`).status).toBe(0);
    expect([read('out'), read('a'), read('link')]).toEqual([B, B, B]);
  });

  test('a refusal is one line, and leaves no file', () => {
    const { run, read, write, cwd } = workspace();
    run('patch create a b p.bps');
    write('cut.bps', read('p.bps').subarray(0, -1));
    write('big', Buffer.alloc(2 ** 24 + 1));
    const before = readdirSync(cwd);
    for (const [line, cause] of [
      ['patch apply b p.bps -o out', 'another file'],
      ['patch apply a cut.bps -o out', 'truncated'],
      ['patch apply a p.bps', 'no output'],
      ['patch create a big p.ips', '16 MiB'],
      ['patch create a b p.txt', '.ips or .bps'],
      ['patch create a b b --format ips', 'would be lost'],
    ]) {
      expect(run(line!)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(`^hexink: .*${cause!.replace('.', '\\.')}.*\n$`),
      });
    }
    expect(readdirSync(cwd)).toEqual(before);
  });
});

describe('checksums', () => {
  testNeeding('sha256sum', 'sha512sum')('hexink hash prints what coreutils print', () => {
    const { cwd, write } = workspace();
    const files = ['a', 'b', 'odd\\name\n', 'x.hex'];
    write(files[2]!, '');
    write('x.hex', ':00000001FF\n');
    expect(hexink(['hash', ...files], { cwd }).stdout).toBe(
      execFileSync('sha256sum', files, { cwd }).toString(),
    );
    expect(hexink(['hash', '-', '--algorithm', 'SHA-512'], { input: A }).stdout).toBe(
      execFileSync('sha512sum', { input: A }).toString(),
    );
  });

  test('a range is taken of a file or a pipe, and a failure does not stop the other files', () => {
    const { run, write } = workspace();
    write('n', '0123456789x');
    expect(run('hash gone n -a crc32 --range 1:9')).toMatchObject({ status: 2, stdout: 'cbf43926  n\n' });
    const piped = (range: string) =>
      hexink(['hash', '-a', 'crc32', '--range', range], { input: '0123456789' });
    expect(['1..', '1:9', 'end-9..'].map((range) => piped(range).stdout)).toEqual(
      Array(3).fill('cbf43926  -\n'),
    );
    expect(piped('1:10')).toMatchObject({ status: 2, stdout: '' });
  });

  test('the command takes the selection, with its unsaved edits', async () => {
    const { run, answers } = await editorOn(Buffer.from('x1234'));
    await run(
      'goto end',
      'write text:56789',
      'select 1..',
      'hash crc32',
      'expect-hash crc16-xmodem 0x31C3',
      'goto 0',
      'hash sum8',
    );
    expect(answers.map(({ text }) => text)).toEqual(['cbf43926', '55']);
  });
});

test('the histogram and the jumps past a run work from a script', async () => {
  const { run, answers, editor } = await editorOn(hex('01 00 00 00 02 02'));
  await run('select 1:4', 'histogram');
  expect(answers[0]!.text).toBe('4 bytes, entropy 0.8113 bits a byte\n00 3 75.00%\n02 1 25.00%');
  const carets = [];
  for (const command of ['run-next', 'run-next', 'run-previous', 'run-previous']) {
    await run(command);
    carets.push(editor.view.caret);
  }
  expect(carets).toEqual([4n, 6n, 3n, 0n]);
});
