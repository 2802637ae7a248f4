import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { programOf } from '../../../source/commands/code/program-of.js';
import { Job } from '../../../source/engine/base/job.js';
import { editorOn } from '../../support/editor.js';
import { compiled, fatMachO, GREETER, programIn } from '../../support/executables.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';

testNeeding('gcc')('goes to symbols and addresses, and back', async () => {
  const path = compiled('gcc', ['-no-pie']);
  const { named } = await programIn(path);
  const { editor, run } = await editorOn(path);
  const caretAfter = (line: string) => run(line).then(() => editor.view.caret);
  expect(await caretAfter('goto-symbol greet')).toBe(named('greet').offset);
  expect(await caretAfter('goto-symbol puts')).toBe(named('puts@plt').offset);
  expect(await caretAfter(`goto-address ${named('limit').address}+1`)).toBe(named('limit').offset! + 1n);
  expect(await caretAfter('goto-address -1')).toBe(named('limit').offset);
  expect(await caretAfter('jump-back')).toBe(named('limit').offset! + 1n);
  await expect(run('goto-symbol gret')).rejects.toThrow('there is no symbol "gret"; did you mean "greet"?');
  await expect(run('goto-symbol counter')).rejects.toThrow(/^"counter", at 0x\w+, has no bytes in the file$/);
  await expect(run('goto-address 16')).rejects.toThrow('the address 0x00000010 has no bytes in the file');
});

testNeeding('gcc')('does not choose between two functions of one name', async () => {
  const other = scratchFile('__attribute__((used)) static int scale(void) { return 1; }', 'other.c');
  const { run } = await editorOn(compiled('gcc', [other]));
  await expect(run('goto-symbol scale')).rejects.toThrow(/^"scale" names 2 symbols, at 0x\w+, 0x\w+$/);
});

testNeeding('clang', 'ld.lld')('takes the slice of a fat file from the processor or the caret', async () => {
  const path = fatMachO();
  const [, greet] = (await programIn(path)).symbols.filter(({ name }) => name === '_greet');
  const { editor, run } = await editorOn(path);
  await expect(run('goto-symbol main')).rejects.toThrow('names 2 symbols');
  await run('arch arm64', 'goto-symbol main', 'arch', 'goto-symbol greet');
  expect(editor.view.caret).toBe(greet!.offset);
});

testNeeding('gcc', 'aarch64-linux-gnu-gcc')(
  'reads each executable that is applied within an image',
  async () => {
    const paths = [compiled('gcc'), compiled('aarch64-linux-gnu-gcc', ['-Dgreet=other'])];
    const [first, second] = paths.map((path) => readFileSync(path)) as [Buffer, Buffer];
    const { editor, run, bytes } = await editorOn(Buffer.concat([seededBytes(100), first, second]));
    await run(
      'template-apply elf 100',
      `template-apply elf ${100 + first.length}`,
      'goto-symbol other',
      'nop',
    );
    const offset = 100 + first.length + Number((await programIn(second)).named('other').offset);
    expect((await bytes()).toString('hex', offset, offset + 4)).toBe('1f2003d5');
    await run('goto-symbol greet');
    expect(editor.view.caret).toBe(100n + (await programIn(first)).named('greet').offset!);
  },
);

testNeeding('gcc')('reads the symbols again only after an edit that may concern them', async () => {
  const padding = (name: string) => `void ${name}(void) { asm(".skip 200000"); }`;
  const path = compiled('gcc', [], padding('before') + GREETER + padding('after'));
  const { editor, run, bytes } = await editorOn(path);
  const current = () => programOf(editor, editor.view.document, new Job());
  const before = await current();
  await run('goto-symbol greet', 'nop');
  expect(await current()).toBe(before);
  const { caret } = editor.view;
  await run(`goto ${(await bytes()).lastIndexOf('greet\0')}`, 'write text:sweet', 'goto-symbol sweet');
  expect(editor.view.caret).toBe(caret);
  await expect(run('undo', 'goto-symbol sweet')).rejects.toThrow('there is no symbol');
});

test('takes the addresses of Intel HEX, with its gaps', async () => {
  const path = scratchFile(':020100009090DD\n:01020000906D\n:00000001FF\n', 'image.hex');
  const { editor, run } = await editorOn(path);
  await run('goto-address 0x200');
  expect(editor.view.document.addresses.toAddress(editor.view.caret)).toBe(0x200n);
  await expect(run('goto-address 0x180')).rejects.toThrow('has no bytes');
  await expect(run('arch x86', 'select all', 'nop')).rejects.toThrow('some of the bytes cannot be read');
});

test('says so of a file without symbols', async () => {
  const { run } = await editorOn(new Uint8Array(4));
  await expect(run('goto-symbol main')).rejects.toThrow('this file has no symbols');
});
