import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { compiled, output } from '../../support/executables.js';
import { batch, hexink, REAL_NODE, pathWithHexink } from '../../support/program.js';
import { hex, scratchFile, scratchFolder, testNeeding } from '../../support/scratch.js';
import { alt, KEYS, startEditor } from '../../support/terminal.js';

const CODE = hex('55 e8faffffff 06 c3');

test('an image is listed from standard input, with exact numbers', () => {
  const { stdout } = hexink(['disasm', '-', '--arch', 'x86-64', '--base', '0xffffffff81000000', '--json'], {
    input: CODE,
  });
  expect(stdout.split('\n').slice(0, 3)).toEqual([
    '{"offset":0,"address":"18446744071578845184","bytes":"55","mnemonic":"push","operands":"rbp"}',
    '{"offset":1,"address":"18446744071578845185","bytes":"e8faffffff","mnemonic":"call","operands":"0xffffffff81000000","target":"18446744071578845184"}',
    '{"offset":6,"address":"18446744071578845190","bytes":"06","mnemonic":".byte","operands":"0x06"}',
  ]);
});

test('a range is decoded from its first byte', () => {
  const { stdout } = hexink([
    'disasm',
    scratchFile(CODE),
    '--arch',
    'x86',
    '--base',
    '0x100',
    '--range',
    '0x102:+2',
  ]);
  expect(stdout).toBe(
    '0x00000102  fa                       cli\n0x00000103  ff                       .byte 0xff\n',
  );
});

testNeeding('gcc')('an executable has headings and symbols, as in a script', () => {
  const path = compiled('gcc');
  const { stdout, status } = hexink(['disasm', path]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/\n; section \.text\n[^]*\nmain:\n[^]* 0x\w+ <greet>\n/);
  const scripted = batch(path, ['goto-symbol _start', 'instructions 70']).stdout;
  expect(stdout.replace(/\n.*:\n/g, '')).toContain(scripted);
});

test('what cannot be done gets one line', () => {
  const path = scratchFile(CODE);
  expect(hexink(['disasm', path])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^.*--arch.*\n$/),
  });
  expect(hexink(['disasm', path, '--arch', 'x86'], { env: { HEXINK_NO_WASM: '1' } })).toMatchObject({
    status: 2,
    stderr: 'hexink: disassembly needs WebAssembly, which HEXINK_NO_WASM turns off\n',
  });
});

test('a closed pipe ends it quietly', () => {
  const path = scratchFile(Buffer.alloc(1 << 20, 0x90));
  const script = '{ hexink disasm "$0" --arch x86 | head -1; } 2>&1';
  const printed = execFileSync('sh', ['-c', script, path], { env: { PATH: pathWithHexink() } });
  expect(printed.toString()).toMatch(/^0x00000000 +90 +nop\n$/);
});

test('the self-contained program and the library have Capstone, and the notices its licence', () => {
  const [path, alone] = [scratchFile(CODE), join(scratchFolder(), 'hexink.cjs')];
  copyFileSync('dist/hexink.cjs', alone);
  expect(output(REAL_NODE, alone, 'disasm', path, '--arch', 'x86')).toMatch('push ebp');
  const script = `import { open } from '${resolve('dist/library/index.js')}';
    const file = await open('${path}');
    await file.run('arch x86');
    console.log(JSON.stringify(await file.run('instructions'), (_, value) => typeof value === 'bigint' ? 0 : value));
    await file.close();`;
  expect(output(REAL_NODE, '--input-type=module', '-e', script)).toMatch('ebp');
  expect(readFileSync('dist/NOTICES.md', 'utf8')).toMatch(/COSEINC[^]*University of Illinois/);
});

test('the editor takes --arch', async () => {
  const editor = await startEditor([scratchFile(CODE), '--arch', 'x86-64']);
  editor.press(alt('d'), KEYS.right);
  await editor.shows(/►0001 +e8 fa ff ff ff +call +0x0/);
});

testNeeding('gcc')('the panel shows symbols beside the structure panel', async () => {
  const editor = await startEditor([
    compiled('gcc'),
    '-e',
    'goto-symbol main',
    '-e',
    'structure',
    '-e',
    'disassembly',
  ]);
  await editor.shows(/ELF.*Disassembly: [\w-]+, main[^]* main:.*\n.*►[^]*<greet>/);
});
