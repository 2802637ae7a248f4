import { expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { hex } from '../../support/scratch.js';

const CODE = hex('55 e801000000 c3 ebf7 e800100000');

test('instructions prints the one at the caret, a number of them, or the selected ones', async () => {
  const { run, answers } = await editorOn(CODE);
  await run('arch x86-64', 'base 0x1000', 'goto 0x1003', 'instructions');
  expect(answers.splice(0)).toEqual([
    {
      text: '0x00001001  e8 01 00 00 00           call 0x1007',
      data: {
        offset: 1n,
        address: 0x1001n,
        bytes: 'e801000000',
        mnemonic: 'call',
        operands: '0x1007',
        target: 0x1007n,
      },
    },
  ]);
  const mnemonics = () => answers.splice(0).map(({ data }) => data.mnemonic);
  await run('instructions 2');
  expect(mnemonics()).toEqual(['call', 'ret']);
  await run('instructions 99');
  expect(mnemonics()).toEqual(['call', 'ret', 'jmp', 'call']);
  await run('select 0x1000:+2', 'instructions');
  expect(mnemonics()).toEqual(['push', 'call']);
  await expect(run('goto end', 'instructions')).rejects.toThrow('there is no instruction at 0x0000100e');
});

test('follow-branch goes to the target, and jump-back returns', async () => {
  const { run, editor } = await editorOn(CODE);
  await expect(run('follow-branch')).rejects.toThrow('the processor is not known');
  await run('arch x86', 'goto 2', 'follow-branch');
  expect(editor.view.caret).toBe(7n);
  await run('jump-back');
  expect(editor.view.caret).toBe(2n);
  await expect(run('goto 0', 'follow-branch')).rejects.toThrow('the push at 0x00000000 names no address');
  await expect(run('goto 9', 'follow-branch')).rejects.toThrow('no bytes here for the address 0x0000100e');
});

test('a far call of RISC-V is followed from its second half', async () => {
  const { run, editor } = await editorOn(hex('97000000 e780a000 0100 8280'));
  await run('arch riscv64', 'goto 4', 'follow-branch');
  expect(editor.view.caret).toBe(10n);
});
