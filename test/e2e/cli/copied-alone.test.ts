// hexink.cjs, or the executable, as it is found on a server: alone, renamed, and behind a link.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { copyProgram, EXECUTABLE, hexink, NODE, preloading } from '../../support/program.js';
import { scratchFile, scratchFolder, testNeeding } from '../../support/scratch.js';
import { ctrl, startInTerminal } from '../../support/terminal.js';

/** Says whether V8 took a cache for the program. */
const SPY = `
  const vm = require('node:vm');
  vm.Script = new Proxy(vm.Script, {
    construct(Script, args) {
      const script = new Script(...args);
      console.error(script.cachedDataRejected === false ? 'cached' : 'compiled');
      return script;
    },
  });`;

function install() {
  const [folder, cwd] = [scratchFolder(), scratchFolder()];
  const [copy, link] = [join(folder, 'an editor'), join(cwd, 'hx')];
  fs.renameSync(copyProgram(folder), copy);
  fs.symlinkSync(copy, link);
  const run = (args: string[], env = {}) =>
    spawnSync(NODE, [link, ...args], { cwd, env, encoding: 'utf8', timeout: 50_000 });
  return { folder, cwd, run };
}

test('with no HOME and no PATH it has all its parts, and leaves nothing beside itself', () => {
  const { folder, cwd, run } = install();
  scratchFile(gzipSync('sample'), 'a.gz', cwd);
  scratchFile('meta: { id: own }\nseq: [{ id: first, type: u1 }]', 'own.ksy', cwd);
  for (const [line, wanted] of [
    ['--help', 'Usage'],
    ['parse a.gz', 'deflate'],
    ['parse a.gz -t own.ksy', 'first'],
    ['scan a.gz', 'gzip'],
    ['find regex:\\x8b+ a.gz', '0x00000001'],
    ['disasm a.gz --arch x86', 'pop ds'],
    ['dump a.g* --codepage cp1251 --format pdf -o -', '%PDF'],
  ] as const)
    expect(run(line.split(' '))).toMatchObject({ status: 0, stdout: expect.stringContaining(wanted) });
  expect(fs.readdirSync(folder)).toEqual(['an editor']);
});

test("it prints its licences and completions, and takes no flag for Node's", () => {
  const { run } = install();
  const licences = run(['--licences']).stdout;
  expect(licences).toMatch(/^# hexink\n\nMIT License[^]*## ink \d[^]*COSEINC/);
  expect(licences.includes('Node.js is licensed for use as follows')).toBe(EXECUTABLE !== undefined);
  for (const [shell, name] of Object.entries({ bash: 'hexink.bash', zsh: '_hexink', fish: 'hexink.fish' }))
    for (const each of [run, hexink])
      expect(each(['--completions', shell]).stdout).toBe(fs.readFileSync(`dist/completions/${name}`, 'utf8'));
  expect(run(['--version']).stdout).toBe(`${JSON.parse(fs.readFileSync('package.json', 'utf8')).version}\n`);
  expect(run(['--inspect']).stderr).toMatch(/^hexink: unknown flag --inspect/);
});

test('the executable comes with its caches; the one file, or other flags of V8, make their own', () => {
  const { run } = install();
  const env = { HOME: scratchFolder(), ...preloading(scratchFile(SPY, 'spy.cjs')) };
  const twice = (args: string[]) => [run(args, env).stderr, run(args, env).stderr].join('');
  const file = scratchFile(gzipSync(''));
  for (const args of [['--version'], ['hash', file], ['parse', file], ['find', '1f', file]])
    expect(twice(args)).toBe(`${EXECUTABLE ? 'cached' : 'compiled'}\ncached\n`);
  expect(fs.readdirSync(env.HOME)).toEqual(EXECUTABLE ? [] : ['.cache']);
  env.NODE_OPTIONS += ' --max-old-space-size=999';
  expect(twice(['--version'])).toBe('compiled\ncached\n');
});

testNeeding(
  'root',
  'mount',
  'unshare',
)('it edits from a read-only folder, with no /proc', async () => {
  const { folder, cwd } = install();
  const file = scratchFile('sample');
  const script = 'mount --bind -o ro "$0" "$0" && mount -t tmpfs none /proc && exec "$@"';
  const editor = startInTerminal('unshare', ['-m', 'sh', '-c', script, folder, NODE, './hx', file], { cwd });
  await editor.shows('sample');
  editor.press(ctrl('g'), '4');
  await editor.shows('Read as 0x4');
  editor.press('\r37', ctrl('s'), ctrl('q'));
  expect([(await editor.exited()).exitCode, fs.readFileSync(file, 'utf8')]).toEqual([0, 'samp7e']);
});

if (EXECUTABLE)
  test('the executable is tested with no Node on the PATH', () => {
    expect(spawnSync('sh', ['-c', 'command -v node || command -v nodejs'], { encoding: 'utf8' }).stdout).toBe(
      '',
    );
  });
