import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Mappings } from '../../../source/engine/storage/process/mappings.js';
import { editorOn } from '../../support/editor.js';
import { MARKER, startHolder } from '../../support/holder.js';
import { batch, hexink } from '../../support/program.js';
import { testNeeding } from '../../support/scratch.js';

// Tracing a sibling process takes root on most systems.
const traceTest = testNeeding('root');

function listMappings(location: string): { start: number; end: number; name: string }[] {
  return batch(location, ['mappings'], ['--json'])
    .stdout.trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

traceTest('a search gives the real address, and an edit there reaches the process', async () => {
  const { child, ask } = await startHolder();
  const run = (...args: string[]) => hexink(['--pid', String(child.pid), '--batch', ...args]);
  const address = run('-e', `find text:${MARKER}-one`).stdout.trim();
  expect(BigInt(address)).toBeGreaterThan(0x10000n);
  const edit = ['-e', `goto ${address}+12`, '-e', 'write text:-two', '-e', 'save'];
  expect(run(...edit)).toMatchObject({ status: 2, stderr: expect.stringContaining('--writable') });
  expect(await ask()).toBe('-one');
  expect(run(...edit, '--writable')).toMatchObject({ status: 0, stderr: '' });
  expect(await ask()).toBe('-two');
});

traceTest('undo reaches across a save; refresh keeps the address; an ended process refuses', async () => {
  const { child, location, ask } = await startHolder();
  const { run } = await editorOn(location, { writable: true });
  await run(`find text:${MARKER}-one`, 'refresh', 'goto +12', 'write text:-two', 'save', 'undo');
  expect(await ask()).toBe('-two');
  await run('save');
  expect(await ask()).toBe('-one');
  await run('redo');
  child.kill('SIGKILL');
  await once(child, 'exit');
  await expect(run('save')).rejects.toThrow('has ended');
  await expect(run('goto -12', 'expect 00')).rejects.toThrow('has ended');
});

traceTest('the mappings are listed and jumped to; gaps are skipped and take no edit', async () => {
  const { child, location } = await startHolder();
  const list = listMappings(location);
  const stack = list.find(({ name }) => name === '[stack]')!;
  expect(readFileSync(`/proc/${child.pid}/maps`, 'utf8')).toContain(`-${stack.end.toString(16)} rw-p`);
  const index = list.findIndex(({ end }, at) => end < list[at + 1]!.start);
  const [gap, next] = [list[index]!.end, list[index + 1]!.start];
  const { editor, run } = await editorOn(location, { writable: true });
  const address = () => Number(editor.view.document.addresses.toAddress(editor.view.caret));
  await run(`goto ${gap - 1}`, 'right');
  expect(address()).toBe(next);
  await run('mapping-previous', 'mapping-next');
  expect(address()).toBe(next);
  await run('goto-mapping stack');
  expect(address()).toBe(stack.start);
  await expect(run(`goto ${gap}`)).rejects.toThrow('nothing is mapped');
  await expect(run(`goto ${gap - 1}`, 'write 0000')).rejects.toThrow('end of a mapping');
  await expect(run('insert 00')).rejects.toThrow('fixed');
});

test('a process that does not exist is an error', () => {
  expect(hexink(['--pid', '0x7ffffff0', '--batch'])).toMatchObject({
    status: 2,
    stderr: 'hexink: cannot open process 2147483632: no such process\n',
  });
});

test('only readable mappings take room', () => {
  const mappings = new Mappings(
    [
      '1000-3000 r-xp 00000000 08:01 12    /bin/a b (deleted)',
      '3000-9000 ---p 00000000 00:00 0',
      '9000-a000 rw-p 00000000 00:00 0 ',
      'b000-c000 r--p 00000000 00:00 0     [vvar]',
    ].join('\n'),
  );
  expect(mappings.list.map(({ name }) => name)).toEqual(['/bin/a b (deleted)', '']);
  expect([0n, 0x1fffn, 0x2000n, 0x3000n].map((offset) => mappings.toAddress(offset))).toEqual([
    0x1000n,
    0x2fffn,
    0x9000n,
    0xa000n,
  ]);
  expect([0n, 0x3000n, 0x9001n, 0xa000n].map((address) => mappings.toOffset(address))).toEqual([
    undefined,
    undefined,
    0x2001n,
    undefined,
  ]);
});
