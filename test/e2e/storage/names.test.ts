// Names that are not UTF-8. In these tests' shell lines, $E is the byte 0xE9.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { pathWithHexink } from '../../support/program.js';
import { scratchFolder, testNeeding } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

function inShell(lines: string, cwd = scratchFolder()) {
  const env = { ...process.env, PATH: pathWithHexink() };
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', `E=$(printf '\\351')\n${lines}`], { cwd, env });
  return { status, stdout: stdout.toString(), stderr: stderr.toString() };
}

const printed = (stdout: string) => ({ status: 0, stdout, stderr: '' });

test('in arguments, commands and scripts, beside a file with the name that Node would make of it', () => {
  const lines = `printf abc > f$E; printf decoy > f\ufffd; printf X > part$E
    printf '# caf\\351\\ninsert file:part\\351\\nsave\\n' > script$E
    hexink f$E --script script$E -e "insert-file part$E" -e "save copy$E"
    cat f$E copy$E f\ufffd; hexink find text:a f$E f\ufffd`;
  expect(inShell(lines)).toEqual(printed('XabcXXabcdecoyf\\xe9:0x00000001\n'));
});

test('in the working folder, in folder walks and in wildcards', () => {
  const lines = `mkdir -p d$E/s$E; cd d$E; printf hit > a$E.bin; printf hit > s$E/b.bin; printf hit > s$E/c.txt
    hexink find text:hit -rc .; hexink find text:hit -rc '*.bin'; hexink find text:hit --json "?$E.*" s$E/b.bin`;
  expect(inShell(lines).stdout.split('\n')).toEqual([
    './a\\xe9.bin:1',
    './s\\xe9/b.bin:1',
    './s\\xe9/c.txt:1',
    'a\\xe9.bin:1',
    's\\xe9/b.bin:1',
    expect.stringContaining('"file":"a\\udce9.bin"'),
    expect.stringContaining('"file":"s\\udce9/b.bin"'),
    '',
  ]);
});

test('in the state folder and what is stored there', () => {
  const lines = `export XDG_STATE_HOME=$PWD/state$E; printf abc > f$E; printf abc > f$(printf '\\352')
    hexink f$E -e 'bookmark-add here'; hexink f? -e bookmark-list || true; ls state$E/hexink/bookmarks | wc -l`;
  expect(inShell(lines).stdout).toMatch(/^f\\xe9:[^\n]*here[^\n]*\n *1\n$/);
});

test('such a byte in text that is no name is refused, as its meaning is unknown', () => {
  for (const line of ['-e "write text:$E"', '-e "type file:$E"', '--script script']) {
    const lines = `printf abc > f; printf 'write text:\\351' > script; hexink f ${line} -e save || cat f`;
    expect(inShell(lines)).toMatchObject({ stdout: 'abc', stderr: expect.stringContaining('is not UTF-8') });
  }
});

test('the editor completes such a name, shows it with an escape, and saves to it', async () => {
  const cwd = scratchFolder();
  const path = Buffer.from(`${cwd}/fw\xc9.bin`, 'latin1');
  fs.writeFileSync(path, 'abc');
  const editor = await startEditor([], { cwd });
  editor.press(':open fw', KEYS.tab);
  await editor.shows('open fw\\xc9.bin');
  editor.press(KEYS.enter, command('insert 21'), ctrl('s'));
  await editor.shows('Saved fw\\xc9.bin');
  expect(fs.readFileSync(path, 'latin1')).toBe('!abc');
});

test('with -r a wildcard applies in every folder, and a bare flag means its default', () => {
  const text = 'a run of text that is long enough';
  const lines = `mkdir -p sub/deep; echo ${text} | tee a.e3b sub/deep/b.e3b > sub/c.txt
    hexink strings '*.e3b' -r -t -v; hexink strings -t a.e3b; hexink dump -w a.e3b | wc -l; hexink dump a.e3b | wc -l`;
  expect(inShell(lines).stdout).toMatch(/^; a.e3b\n(.*enough.*\n); sub\/deep\/b.e3b\n\1\1( *\d+\n)\2$/);
});

testNeeding('sha256sum')('hash prints such a name so that sha256sum finds the file', () => {
  expect(inShell('printf abc > f$E; hexink hash f$E | sha256sum --check --quiet')).toEqual(printed(''));
});
