import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { REAL_NODE } from '../../support/program.js';
import { scratchFile, scratchFolder, testNeeding } from '../../support/scratch.js';
import { ctrl, startInTerminal } from '../../support/terminal.js';

const NOBODY = 65534;

/** Says how many bytes of cache V8 was given, and passes for another Node if asked. */
const SPY = `
  const vm = require('node:vm');
  let given = 0;
  vm.Script = new Proxy(vm.Script, {
    construct(Script, [text, options]) {
      require('node:fs').writeFileSync(process.env.GIVEN, String((given += options.cachedData?.length ?? 0)));
      return new Script(text, options);
    },
  });
  const [name, value] = process.env.PRETEND?.split('=') ?? [];
  if (name) Object.defineProperty(name === 'v8' ? process.versions : process, name, { value });`;

/** A copy of the program with no cache, and a user with an empty home. */
function install() {
  const [dist, home] = [scratchFolder(), scratchFolder()];
  for (const name of ['cli.cjs', 'program.js', 'find.js', 'ink.part.cjs'])
    fs.copyFileSync(join('dist', name), join(dist, name));
  const [file, given, folder] = [scratchFile('sample'), join(dist, 'given'), join(home, '.cache/hexink')];
  const command = ['-r', scratchFile(SPY, 'spy.cjs'), join(dist, 'cli.cjs')];
  const env = { HOME: home, XDG_CACHE_HOME: undefined, GIVEN: given };
  const run = (args: string[], more = {}) =>
    spawnSync(REAL_NODE, [...command, ...args], {
      env: { ...process.env, ...env, ...more },
      encoding: 'utf8',
      timeout: 50_000,
    });
  const cacheUsed = () => Number(fs.readFileSync(given, 'utf8'));
  return {
    dist,
    home,
    folder,
    run,
    cacheUsed,
    cache: () => join(folder, fs.readdirSync(folder)[0]!),
    /** A run that must work. Gives the size of the cache that it used. */
    find(more = {}) {
      expect(run(['find', '6d', file], more)).toMatchObject({
        status: 0,
        stdout: '0x00000002\n',
        stderr: '',
      });
      return cacheUsed();
    },
    async edit() {
      const editor = startInTerminal(REAL_NODE, [...command, file], { env });
      await editor.shows('sample');
      return editor;
    },
  };
}

test('a Node makes its own cache once, and keeps it private', () => {
  const { find, cache, folder } = install();
  expect(find()).toBe(0);
  const made = fs.statSync(cache());
  expect(find()).toBeGreaterThan(0);
  expect(fs.statSync(cache())).toMatchObject({ ino: made.ino, mtimeMs: made.mtimeMs });
  expect([fs.statSync(folder).mode & 0o777, made.mode & 0o777]).toEqual([0o700, 0o600]);
});

test.each([
  { PRETEND: 'version=v20.0.0' },
  { PRETEND: 'v8=11.0' },
  { PRETEND: 'arch=mips' },
  { PRETEND: 'platform=freebsd' },
  { NODE_OPTIONS: '--max-old-space-size=999' },
])("the build's cache serves the Node that made it, and not %o", (other) => {
  const { find, home } = install();
  find({ HEXINK_WRITE_CODE_CACHE: '1' });
  expect(find()).toBeGreaterThan(0);
  expect(fs.readdirSync(home)).toEqual([]);
  expect(find(other)).toBe(0);
  expect(find(other)).toBeGreaterThan(0);
});

test('a Node that was rebuilt under the same version does not use the old cache', () => {
  const { find } = install();
  const node = scratchFile('one');
  const pretend = { PRETEND: `execPath=${node}` };
  expect([find(pretend), find(pretend) > 0]).toEqual([0, true]);
  fs.utimesSync(node, 1, 1);
  expect(find(pretend)).toBe(0);
});

test('another build of the same length does not use the cache', () => {
  const { run, dist } = install();
  const version = run(['--version'], { HEXINK_WRITE_CODE_CACHE: '1' }).stdout.trim();
  const [path, other] = [join(dist, 'program.js'), version.replace(/\d/g, '9')];
  fs.writeFileSync(path, fs.readFileSync(path, 'latin1').replaceAll(version, other), 'latin1');
  expect(run(['--version']).stdout).toBe(`${other}\n`);
});

test('the one file does not use the cache of what it was before it was edited', () => {
  const [path, env] = [join(scratchFolder(), 'hexink.cjs'), { HOME: scratchFolder() }];
  const version = () => execFileSync(REAL_NODE, [path, '--version'], { env, encoding: 'utf8' }).trim();
  fs.copyFileSync('dist/hexink.cjs', path);
  const before = version();
  const other = before.replace(/\d/g, '9');
  fs.writeFileSync(path, fs.readFileSync(path, 'latin1').replaceAll(before, other), 'latin1');
  expect(version()).toBe(other);
});

test('without /proc, a Node that was found on the PATH has its cache', () => {
  const { find } = install();
  find({ HEXINK_WRITE_CODE_CACHE: '1' });
  expect(find({ PRETEND: `execPath=${basename(REAL_NODE)}`, PATH: dirname(REAL_NODE) })).toBeGreaterThan(0);
});

test('a damaged cache never reaches V8, and is made again', () => {
  const { find, cache } = install();
  find();
  const whole = fs.readFileSync(cache());
  const flipped = (at: number) => Buffer.from(whole).fill(whole[at]! ^ 4, at, at + 1);
  const sevenths = [1, 2, 3, 4, 5, 6].map((part) => Math.floor((whole.length * part) / 7));
  for (const damaged of [
    ...[0, 20, ...sevenths, whole.length - 1].map(flipped),
    ...[0, 100, sevenths[3], -1, -2].map((end) => whole.subarray(0, end)),
    Buffer.from(whole).fill(0, sevenths[2]),
    Buffer.concat([whole, Buffer.alloc(2)]),
  ]) {
    fs.writeFileSync(cache(), damaged);
    expect(find()).toBe(0);
  }
  expect(find()).toBeGreaterThan(0);
});

test.each<[string, (path: string) => unknown]>([
  ['a named pipe', (path) => execFileSync('mkfifo', [path])],
  ['a folder', (path) => fs.mkdirSync(path)],
  ['a link to a file of the user', (path) => fs.symlinkSync(`${path}-kept`, path)],
])('%s in place of a cache costs only time', (_, make) => {
  const { find, cache, dist, folder } = install();
  find();
  const path = cache();
  fs.rmSync(path);
  fs.writeFileSync(`${path}-kept`, 'mine');
  [path, join(dist, 'find.cache')].forEach(make);
  expect(find()).toBe(0);
  expect([fs.readdirSync(folder).length, fs.readFileSync(`${path}-kept`, 'utf8')]).toEqual([2, 'mine']);
});

test('a cache that others may write is not used', () => {
  const { find, cache } = install();
  find();
  fs.chmodSync(cache(), 0o666);
  expect(find()).toBe(0);
});

test('with nowhere to write, it does without', () => {
  const { find, home } = install();
  for (const env of [{ HOME: undefined }, { HOME: join(home, 'gone') }, { XDG_CACHE_HOME: scratchFile('') }])
    expect([find(env), find(env)]).toEqual([0, 0]);
  expect(fs.readdirSync(home)).toEqual([]);
});

testNeeding('root')("root neither uses another user's cache, nor makes anything in their folders", () => {
  const { find, cache, home, folder } = install();
  find();
  fs.chownSync(cache(), NOBODY, NOBODY);
  expect(find()).toBe(0);

  fs.chownSync(home, NOBODY, NOBODY);
  const link = join(scratchFolder(), 'link');
  fs.symlinkSync(join(home, '.cache'), link);
  for (const removed of [cache(), folder, join(home, '.cache')]) {
    fs.rmSync(removed, { recursive: true });
    expect([find(), find({ XDG_CACHE_HOME: link }), fs.existsSync(removed)]).toEqual([0, 0, false]);
  }
});

test('old caches and half-written ones are dropped, and nothing else is', () => {
  const { find, folder } = install();
  fs.mkdirSync(folder, { recursive: true });
  const old = Array.from({ length: 20 }, (_, index) => `find-${index}.cache${index % 2 ? '.77' : ''}`);
  ['notes', ...old].forEach((name, age) => fs.utimesSync(scratchFile('', name, folder), age, age));
  find();
  expect(fs.readdirSync(folder)).toHaveLength(10);
  expect(fs.readdirSync(folder)).toEqual(expect.arrayContaining(['notes', ...old.slice(-8)]));
});

test('the editor adds to a cache that --version, an error and a dump began', async () => {
  const { run, edit, cacheUsed } = install();
  const statuses = [['--version'], ['--no-such-flag'], [scratchFile('a')]].map((args) => run(args).status);
  expect(statuses).toEqual([0, 2, 0]);
  const sizes = [];
  for (let turn = 0; turn < 2; turn++) {
    const editor = await edit();
    sizes.push(cacheUsed());
    editor.press(ctrl('q'));
    expect((await editor.exited()).exitCode).toBe(0);
  }
  expect(sizes[1]).toBeGreaterThan(sizes[0]! * 1.2);
});

test('an editor that is never quit still leaves a cache', async () => {
  const { edit, cache } = install();
  const editor = await edit();
  await editor.until(() => expect(cache()).toMatch(/editor-\w+\.cache$/));
});
