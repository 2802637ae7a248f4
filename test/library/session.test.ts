import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { HexinkError, open, type SessionEvents } from '../../source/index.js';
import { hex, scratchFile, seededBytes } from '../support/scratch.js';

const digits = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

test('it edits a path, in the order in which commands were given', async () => {
  const path = scratchFile(hex('00112233'));
  const session = await open(path);
  const [found] = await Promise.all([session.run('find 22'), session.run('write ff'), session.run('save')]);
  expect(found).toMatchObject([{ text: '0x00000002', data: { offset: 2n } }]);
  expect(digits(readFileSync(path))).toBe('0011ff33');
  await session.close();
  await expect(session.run('where')).rejects.toThrow('closed');
});

test("it copies the caller's bytes, and fails with a status", async () => {
  const bytes = hex('0011');
  const session = await open(bytes, { settings: { width: 4 } });
  await session.run('write ff');
  expect([digits(bytes), digits(await session.read(0n, 9)), session.modified]).toEqual([
    '0011',
    'ff11',
    true,
  ]);
  await expect(session.run('expect 99')).rejects.toMatchObject({ status: 1 });
  await expect(session.run('goto 9')).rejects.toBeInstanceOf(HexinkError);
  await expect(open('/no/such/file')).rejects.toMatchObject({ status: 2 });
  await expect(open(bytes, { settings: { widht: 4 } })).rejects.toThrow('did you mean "width"');
  expect(['undo', 'redo', 'help', 'nothing'].map((line) => session.isAvailable(line))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('a slow source of 2^64 bytes is read only where asked', async () => {
  let total = 0;
  const read = async (offset: bigint, target: Uint8Array) => {
    total += target.length;
    target.fill(Number(offset >> 56n));
  };
  const session = await open({ size: 1n << 64n, slow: true, cacheSize: 1 << 16, read });
  await session.run('goto end-1');
  await session.run('write 01');
  expect([digits(await session.read((1n << 64n) - 2n, 9)), total]).toEqual(['ff01', 1]);
  await expect(session.run('insert 00')).rejects.toThrow('2^64');
});

test('a source with addresses is saved through its write, and undo reaches back across that', async () => {
  const memory = seededBytes(64);
  const writes: bigint[] = [];
  const session = await open({
    size: 64n,
    addresses: { toAddress: (offset) => offset + 0x100n, toOffset: (address) => address - 0x100n },
    read: (offset, target) => void memory.copy(target, 0, Number(offset)),
    write: (offset, bytes) => void (writes.push(offset), memory.set(bytes, Number(offset))),
  });
  for (const line of ['goto 0x110', 'write abcd', 'save']) await session.run(line);
  expect([digits(memory.subarray(16, 18)), writes]).toEqual(['abcd', [16n]]);
  for (const line of ['undo', 'save']) await session.run(line);
  expect(memory).toEqual(seededBytes(64));
});

test('it reports changes', async () => {
  const session = await open(seededBytes(16));
  const heard: unknown[] = [];
  const names: (keyof SessionEvents)[] = ['caret', 'selection', 'data', 'setting', 'bookmark', 'close'];
  for (const name of names) session.on(name, (event) => heard.push([name, event]));
  session.addBookmarks([{ spans: [{ start: 8n, end: 9n }], value: Math }]);
  session.select([
    { start: 8n, end: 10n },
    { start: 12n, end: 13n },
  ]);
  expect([...session.selection]).toHaveLength(2);
  for (const line of ['set group 2', 'select-none', 'insert 00']) await session.run(line);
  await session.replace();
  await session.close();
  expect(heard).toMatchObject([
    ['caret', 8n],
    ['selection', { start: 8n, end: 13n }],
    ['bookmark', { value: Math }],
    ['setting', { name: 'group', value: '2' }],
    ['selection', undefined],
    ['data', { offset: 8n, removed: 0n, inserted: 1n }],
    ['caret', 9n],
    ['data', { offset: 0n, removed: 17n, inserted: 0n }],
    ['caret', 0n],
    ['close', undefined],
  ]);
});

test("it takes the caller's own commands and templates, and several documents", async () => {
  const session = await open(hex('0102'), { name: 'first' });
  session.addCommand({
    name: 'zap',
    summary: 'Zero a byte',
    run: async (own, [at]) => void [await own.run(`goto ${at}`), await own.run('write 00')],
  });
  await session.addTemplate({ TemplateName: 'pair', Data: { Fields: [{ name: 'both', type: 'uint16' }] } });
  await session.run('zap 1');
  await session.run('template-apply pair');
  expect(await session.run('field-get both')).toMatchObject([{ text: '1' }]);
  await session.open(hex('ff'), { name: 'second' });
  expect([session.name, session.size]).toEqual(['second', 1n]);
  await session.run('tab 1');
  expect(session.name).toBe('first');
});

test('what untyped code gets wrong is refused, and harms nothing', async () => {
  const session = await open(hex('00112233'));
  const spans = [{ start: 1, end: 3 }] as never;
  expect(() => session.select(spans)).toThrow('must be a bigint');
  expect(() => session.addBookmarks([{ spans }])).toThrow('must be a bigint');
  await expect(session.read(1 as never, 1)).rejects.toThrow('must be a bigint');
  await session.run('right');
  expect(session.caret).toBe(1n);
  for (const input of [undefined, 5, new ArrayBuffer(1), { size: 1n }]) {
    await expect(open(input as never)).rejects.toThrow('give a path');
  }
});

test('a write that is undefined is no write', async () => {
  const session = await open({ size: 1n, read: () => undefined, write: undefined });
  await session.run('insert 00');
  await expect(session.run('save')).rejects.toThrow('use save PATH');
});

test('cancel stops a command that was only just given, and those that wait, but no later one', async () => {
  const session = await open({ size: 1n << 60n, read: (_, target) => void target.fill(0) });
  const results = Promise.allSettled([session.run('find 01'), session.run('write ff')]);
  session.cancel();
  expect(await results).toMatchObject(Array(2).fill({ reason: { message: 'cancelled' } }));
  await session.run('right');
  expect([session.caret, session.modified]).toEqual([1n, false]);
});

test('when a listener moves the caret, the others hear of the moves in order', async () => {
  const session = await open(seededBytes(8));
  const heard: unknown[] = [];
  session.on('caret', (caret) => caret === 1n && session.select([{ start: 3n, end: 5n }]));
  for (const name of ['caret', 'selection'] as const) session.on(name, (event) => heard.push(event));
  await session.run('right');
  expect(heard).toEqual([1n, 3n, { start: 3n, end: 5n }]);
});
