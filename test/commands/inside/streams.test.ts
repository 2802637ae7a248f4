import { deflateRawSync, deflateSync, gunzipSync, gzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NegativeAnswer } from '../../../source/engine/base/errors.js';
import { editorOn } from '../../support/editor.js';
import { seededBytes } from '../../support/scratch.js';

const TEXT = Buffer.from(Array.from({ length: 400 }, (_, line) => `line ${line} is old\n`).join(''));
const [BEFORE, AFTER] = [seededBytes(1001, 2), seededBytes(777, 3)];
const NOISE = `hex:${seededBytes(300, 4).toString('hex')}`;
const amid = (stream: Buffer) => Buffer.concat([BEFORE, stream, AFTER]);
const renewed = (by: string) => Buffer.from(TEXT.toString().replaceAll('old', by));

const CODECS = {
  gzip: [gzipSync, gunzipSync],
  zlib: [deflateSync, inflateSync],
  deflate: [deflateRawSync, inflateRawSync],
  base64: [
    (bytes) => Buffer.from(`${bytes.toString('base64')}\n`),
    (text) => Buffer.from(`${text}`, 'base64'),
  ],
  none: [(bytes) => bytes, (bytes) => bytes],
};

describe.each(Object.entries(CODECS))('%s', (codec, [encode, decode]) => {
  const stream = encode(TEXT);
  const open = [`select ${BEFORE.length}:${stream.length}`, `open-inside ${codec}`];

  test('as the whole file it changes size, in one undo step', async () => {
    const { editor, run, bytes } = await editorOn(stream);
    await run('select-all', `open-inside ${codec}`);
    expect(await bytes()).toEqual(TEXT);
    await run('replace-all text:old text:renewed', 'save', 'close');
    expect(decode(await bytes())).toEqual(renewed('renewed'));
    expect(editor.view.document.modified).toBe(true);
    await run('undo');
    expect(await bytes()).toEqual(stream);
    expect(editor.view.document.modified).toBe(false);
  });

  test('a selection of it is recognised', async () => {
    const { run, bytes } = await editorOn(amid(stream));
    await run(open[0], 'open-inside');
    expect(await bytes()).toEqual(TEXT);
  });

  test('amid other bytes a shorter result is padded, and nothing moves', async () => {
    const { run, bytes } = await editorOn(amid(stream));
    await run(...open, 'select 100..end', 'delete', 'save', 'close');
    const result = await bytes();
    const slot = result.subarray(BEFORE.length, -AFTER.length);
    expect(result).toEqual(amid(slot));
    expect(slot.length).toBe(stream.length);
    const padding = Buffer.alloc(codec === 'none' ? TEXT.length - 100 : 0);
    expect(decode(slot)).toEqual(Buffer.concat([TEXT.subarray(0, 100), padding]));
  });

  test('a longer result is refused with the number of bytes that it is over', async () => {
    const { editor, run, bytes } = await editorOn(amid(stream));
    await run(...open, `insert ${NOISE}`);
    const over = { none: '300', base64: '400' }[codec] ?? '\\d+';
    await expect(run('save')).rejects.toThrow(new RegExp(`the result is ${over} bytes over`));
    expect(editor.view.document.modified).toBe(true);
    await run('close --force');
    expect(await bytes()).toEqual(amid(stream));
  });

  test('saving it unedited changes nothing', async () => {
    const { editor, run } = await editorOn(amid(stream));
    await run(...open, 'save', 'close');
    expect(editor.view.document.history.canUndo).toBe(false);
  });
});

describe('what is opened', () => {
  const stream = gzipSync(TEXT);

  test.each([0, 1, 200, stream.length - 1])('the stream that the caret is %i bytes into', async (into) => {
    const { run, bytes } = await editorOn(amid(stream));
    await run(`goto ${BEFORE.length + into}`, 'open-inside');
    expect(await bytes()).toEqual(TEXT);
  });

  test('all the members of a gzip file', async () => {
    const { run, bytes } = await editorOn(Buffer.concat([stream, gzipSync('more')]));
    await run('open-inside');
    expect(await bytes()).toEqual(Buffer.concat([TEXT, Buffer.from('more')]));
  });

  test('the first member alone, with a warning, if the header of the next is broken', async () => {
    const { run, bytes, messages } = await editorOn(Buffer.concat([stream, gzipSync('more').fill(0, 1, 2)]));
    await run('open-inside');
    expect(await bytes()).toEqual(TEXT);
    expect(messages.at(-1)).toMatch(/ends at 0x\w+; the 24 bytes after it stay unopened/);
  });

  test('nothing, where there is nothing', async () => {
    const { run } = await editorOn(amid(stream));
    await expect(run(`goto ${BEFORE.length + stream.length}`, 'open-inside')).rejects.toThrow(NegativeAnswer);
  });

  test.each(['deadbeefdeadbeefdeadbeef0123456789abcdef', 'Supercalifragilisticexpialidociously'])(
    '%s as it is, though it is sound base64',
    async (text) => {
      const { run, bytes } = await editorOn(Buffer.from(text));
      await run('select-all', 'open-inside');
      expect(`${await bytes()}`).toBe(text);
    },
  );

  test('the tab that has it already', async () => {
    const { editor, run } = await editorOn(stream);
    await run('open-inside', 'write 00', 'tab 1', 'open-inside');
    expect(editor.documents.length).toBe(2);
    expect(editor.view.document.modified).toBe(true);
  });

  test('no more than 16 levels', async () => {
    const { run } = await editorOn(
      Array.from({ length: 20 }).reduce<Buffer>((inner) => gzipSync(inner), TEXT),
    );
    await run(...Array(16).fill('open-inside'));
    await expect(run('open-inside')).rejects.toThrow('the limit of 16 levels');
  });

  test('what decodes of a cut stream, which is not written back', async () => {
    const { run, bytes, messages } = await editorOn(stream.subarray(0, 0x200));
    await run('open-inside');
    expect(messages.at(-1)).toMatch(/damaged: unexpected end of file; it stops at 0x00000200/);
    const part = await bytes();
    expect(part.length).toBeGreaterThan(1000);
    expect(part).toEqual(TEXT.subarray(0, part.length));
    await expect(run('read-only off', 'write 00', 'save')).rejects.toThrow('use save PATH');
  });
});

describe('base64 at the caret', () => {
  const digits = TEXT.subarray(0, 96).toString('base64');
  const lines = (end: string) => digits.replace(/.{64}(?=.)/g, `$&${end}`);

  test.each([
    ['key: ', digits, '\nname: bob\n'],
    ['key: ', digits, '\nname=bob\n'],
    ['-----BEGIN X-----\n', lines('\n'), '\n-----END X-----\n'],
    ['<a>', lines('\r\n'), '</a>'],
    ['"', digits, '", "more"'],
  ])('after %j it leaves the text around it alone', async (before, text, after) => {
    const { run, bytes } = await editorOn(Buffer.from(before + text + after));
    await run(`goto ${before.length}`, 'open-inside base64');
    expect(await bytes()).toEqual(TEXT.subarray(0, 96));
    await run('write text:L', 'save', 'close');
    expect(`${await bytes()}`).toBe(`${before}T${text.slice(1)}${after}`);
  });

  test.each(['\r', '\r\n', '  \n'])('selected lines that end in %j are one stream', async (end) => {
    const { run, bytes } = await editorOn(Buffer.from(lines(end) + end));
    await run('select-all', 'open-inside base64');
    expect(await bytes()).toEqual(TEXT.subarray(0, 96));
  });

  test('amid its digits it is all of a file of nothing else, and otherwise refused', async () => {
    const alone = await editorOn(Buffer.from(lines('\n')));
    await alone.run('goto 70', 'open-inside base64');
    expect(await alone.bytes()).toEqual(TEXT.subarray(0, 96));
    const { run } = await editorOn(Buffer.from(`key: ${lines('\n')}`));
    for (const caret of [7, 70])
      await expect(run(`goto ${caret}`, 'open-inside base64')).rejects.toThrow('not at the start');
  });
});

test.each([
  ['goto 10', 'open-inside deflate', 'resize 10'],
  ['select 100:10', 'open-inside none', 'write 00ff'],
])('an edit after %s that breaks the gzip around it is not written unasked', async (...lines) => {
  const { run } = await editorOn(gzipSync(TEXT));
  await expect(run(...lines, 'save')).rejects.toThrow('it would break the gzip stream around it');
});

describe('the room of a stream', () => {
  const stream = gzipSync(TEXT);

  test('is not the selected bytes after it', async () => {
    const { run, bytes } = await editorOn(amid(stream));
    await run(`select ${BEFORE.length}..end`, 'open-inside', `insert ${NOISE}`);
    await expect(run('save')).rejects.toThrow('bytes over');
    await run('select 9..end', 'delete', 'save', 'close');
    expect((await bytes()).subarray(BEFORE.length + stream.length)).toEqual(AFTER);
  });

  test('takes in selected blank bytes, while they are blank', async () => {
    const original = amid(Buffer.concat([stream, Buffer.alloc(1000, 0xff)]));
    const { run, bytes } = await editorOn(original);
    await run(`select ${BEFORE.length}:${stream.length + 1000}`, 'open-inside', `insert ${NOISE}`, 'save');
    await run('tab 1');
    const result = await bytes();
    expect(result.subarray(-AFTER.length - 500)).toEqual(original.subarray(-AFTER.length - 500));
    expect(inflateRawSync(result.subarray(BEFORE.length + 10)).length).toBe(TEXT.length + 300);
    await run(
      `goto end-${AFTER.length + 1}`,
      'write 01',
      'tab 2',
      `insert hex:${seededBytes(200, 9).toString('hex')}`,
    );
    await expect(run('save')).rejects.toThrow('bytes over');
  });
});

describe('the outer document', () => {
  const stream = gzipSync(TEXT);
  const edit = [`goto ${BEFORE.length}`, 'open-inside', 'replace-all text:old text:x'];
  const contentIn = (outer: Buffer) =>
    gunzipSync(outer.subarray(-AFTER.length - stream.length, -AFTER.length));

  test('may move the stream meanwhile', async () => {
    const { run, bytes } = await editorOn(amid(stream));
    await run(...edit, 'tab 1', `goto ${BEFORE.length}`, 'insert 010203', 'tab 2', 'save', 'close');
    expect(contentIn(await bytes())).toEqual(renewed('x'));
  });

  test('is not written over unasked if the stream was changed there', async () => {
    const { run, bytes } = await editorOn(amid(stream));
    await run(...edit, 'tab 1', `goto ${BEFORE.length + 4}`, 'write 55', 'tab 2');
    await expect(run('save')).rejects.toMatchObject({ question: { title: 'Not saved' } });
    await run('save --force', 'close');
    expect(contentIn(await bytes())).toEqual(renewed('x'));
  });

  test('asks nothing about a change that was undone', async () => {
    const { run, bytes } = await editorOn(amid(stream));
    await run(...edit, 'tab 1', `goto ${BEFORE.length + 4}`, 'write 55', 'undo', 'tab 2', 'save', 'close');
    expect(contentIn(await bytes())).toEqual(renewed('x'));
  });

  test('is not closed over unsaved edits inside it, and takes its tabs along', async () => {
    const { editor, run } = await editorOn(amid(stream));
    await expect(run(...edit, 'tab 1', 'close')).rejects.toThrow('unsaved edits in data>0x000003e9');
    await run('close --force');
    expect(editor.documents.map(({ name }) => name)).toEqual(['untitled']);
  });

  test('is where close returns to', async () => {
    const { editor, run } = await editorOn(stream);
    await run('new', 'tab 1', 'open-inside', 'close');
    expect(editor.view.document.name).toBe('data');
  });
});

test('after any edits, saves, undos and redos, a forced save leaves the outer document with the inner content', async () => {
  const step = fc.oneof(
    fc
      .uint8Array({ minLength: 1, maxLength: 40 })
      .map((data) => ['tab 3', `insert hex:${Buffer.from(data).toString('hex')}`]),
    fc.constantFrom(
      ['tab 3', 'insert 00', 'select-all', 'delete'],
      ['tab 3', 'undo'],
      ['tab 3', 'save --force'],
      ['tab 2', 'save --force'],
    ),
    fc.constantFrom(['tab 2', 'undo'], ['tab 2', 'redo'], ['tab 1', 'undo'], ['tab 1', 'redo']),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 14 }), async (steps) => {
      const { run, bytes } = await editorOn(deflateSync(gzipSync('first')));
      await run('open-inside', 'open-inside');
      for (const lines of steps)
        await run(...lines).catch((error) => expect(error.message).toMatch(/^nothing to (un|re)do/));
      await run('tab 3');
      const content = await bytes();
      await run('save --force', 'tab 2', 'save --force', 'tab 1');
      expect(gunzipSync(inflateSync(await bytes()))).toEqual(content);
    }),
    { numRuns: 40 },
  );
});
