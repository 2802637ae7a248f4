import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { pathWithHexink } from '../support/program.js';
import { scratchFolder, testNeeding } from '../support/scratch.js';
import { KEYS, startInTerminal } from '../support/terminal.js';

const FOLDER = resolve('dist/completions');

const SHELLS = {
  bash: [['--norc', '-i'], `source ${FOLDER}/hexink.bash`],
  zsh: [['-f', '-i'], `fpath=(${FOLDER} $fpath); autoload compinit; compinit -u -D`],
} as const;

for (const [name, [flags, setUp]] of Object.entries(SHELLS)) {
  testNeeding(name)(`${name} completes subcommands, flags and values`, async () => {
    const home = scratchFolder();
    const shell = startInTerminal(name, [...flags], {
      cwd: home,
      env: { HOME: home, PATH: pathWithHexink() },
    });
    shell.press(`${setUp}; echo ready$?\r`);
    await shell.shows('ready0');
    shell.press('hexink dum', KEYS.tab, '--form', KEYS.tab, 'xx', KEYS.tab);
    await shell.shows('hexink dump --format xxd');
  });
}

testNeeding('fish')('fish completes flags and values', () => {
  const script = `source ${FOLDER}/hexink.fish; complete -C 'hexink --read'; complete -C 'hexink dump --format xx'`;
  const { stdout } = spawnSync('fish', ['--no-config', '-c', script], {
    env: { HOME: scratchFolder(), PATH: pathWithHexink() },
  });
  expect(String(stdout)).toMatch(/^--read-only\t.*\nxxd/);
});

testNeeding('groff')('the man page sets without a warning, and has the flags and commands', () => {
  const { stdout, stderr } = spawnSync('groff', ['-man', '-ww', '-Tascii', '-P-cbou', 'dist/hexink.1']);
  expect(String(stderr)).toBe('');
  expect(String(stdout)).toMatch(/--read-only[^]*hexink dump[^]*replace-all PATTERN DATA/);
});
