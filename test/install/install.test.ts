import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { hex, scratchFile, scratchFolder, testNeeding } from '../support/scratch.js';
import { ctrl, startInTerminal } from '../support/terminal.js';

const PATIENCE = 600_000;
const GIF = hex('474946383961 0100 0100 000000 2c00000000010001000002024401003b');

// What `npm test` itself sets would point npm back at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig))/.test(name)),
);
const run = (cwd: string, program: string, ...args: string[]) =>
  execFileSync(program, args, { cwd, env, stdio: 'pipe' }).toString();
const install = (cwd: string, ...args: string[]) =>
  run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);

const shared = mkdtempSync(join(tmpdir(), 'hexink-install-'));
afterAll(() => rmSync(shared, { recursive: true }));

/** A repository that holds the working tree as it is now. */
function gitUrl() {
  const folder = join(shared, 'repository');
  if (!existsSync(folder)) {
    const files = run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
    for (const file of files.filter((name) => existsSync(name))) cpSync(file, join(folder, file));
    run(folder, 'git', 'init', '-q');
    run(folder, 'git', 'add', '.');
    run(
      folder,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.invalid',
      'commit',
      '-qm',
      'test',
    );
  }
  return `git+file://${folder}`;
}

function tarball() {
  const source = join(shared, 'packed');
  if (!existsSync(source)) {
    // A copy without the prepare script, which would rebuild dist under the other tests.
    const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
    for (const file of [...manifest.files, 'README.md', 'LICENSE'])
      if (!file.startsWith('!')) cpSync(file, join(source, file), { recursive: true });
    writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
    run(source, 'npm', 'pack');
  }
  return join(source, `hexink-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`);
}

function project(...packages: string[]) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  install(folder, ...packages);
  return folder;
}

/** Templates, kernels, the parts that load on demand, and the editor with Ink. */
async function expectWorking(program: string) {
  const cwd = scratchFolder();
  const file = scratchFile(GIF, 'image', cwd);
  const spy = scratchFile(
    `WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct: (real, args) => (console.log('kernel'), new real(...args)) });`,
    'spy.cjs',
  );
  expect(JSON.parse(run(cwd, program, 'parse', file, '--json')).template).toMatch(/^gif$/i);
  const large = scratchFile(Buffer.concat([Buffer.alloc(1 << 20), hex('ff')]));
  expect(run(cwd, process.execPath, '-r', spy, program, 'find', 'cp1251:я', large)).toBe(
    'kernel\n0x00100000\n',
  );
  expect(run(cwd, program, 'dump', 'ima*', '--format', 'pdf', '-o', '-')).toMatch(/^%PDF/);
  const editor = startInTerminal(program, [file], { cwd });
  await editor.shows('GIF89a');
  editor.press(ctrl('g'), '4');
  await editor.shows('Read as 0x4');
  editor.press('\r37', ctrl('s'), ctrl('q'));
  await editor.exited();
  expect(readFileSync(file, 'latin1')).toMatch(/^GIF87a/);
}

test('the self-contained file, copied alone', async () => {
  const folder = join(scratchFolder(), 'bin');
  mkdirSync(folder);
  cpSync('dist/hexink.cjs', join(folder, 'hexink'));
  await expectWorking(join(folder, 'hexink'));
  expect(readFileSync('dist/hexink.cjs', 'utf8')).toMatch(/\/\/ MIT License[^]*\/\/ ## ink \d/);
});

test(
  'the tarball, globally, and the patch example, which needs no React',
  { timeout: PATIENCE },
  async () => {
    const prefix = scratchFolder();
    install(prefix, '-g', '--prefix', prefix, tarball());
    await expectWorking(join(prefix, 'bin/hexink'));

    const folder = project(tarball());
    expect(existsSync(join(folder, 'node_modules/react'))).toBe(false);
    cpSync('examples/patch.js', join(folder, 'patch.js'));
    const file = scratchFile('one two one');
    expect(run(folder, process.execPath, 'patch.js', file, 'one', 'ONE')).toBe('found at 0\nfound at 8\n');
    expect(readFileSync(file, 'utf8')).toBe('ONE two ONE');
    expect(spawnSync(process.execPath, ['patch.js', file, 'six', 'SIX'], { cwd: folder }).status).toBe(1);
  },
);

test(
  "the Ink example runs on the caller's React and Ink, and the types compile",
  { timeout: PATIENCE },
  async () => {
    const folder = project(tarball());
    for (const name of ['ink', 'react', '@types'])
      symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name));
    cpSync('examples/computed.js', join(folder, 'computed.js'));
    const app = startInTerminal(process.execPath, ['computed.js'], {
      cwd: folder,
      columns: 100,
      env: { CI: undefined },
    });
    await app.shows('0x0 of 16 EiB');
    app.press('z');
    await app.shows(/caret at 9223372036854775808[^]*8000000000000000 {2}80 00 00/);
    app.press(ctrl('q'));
    expect((await app.exited()).exitCode).toBe(0);

    const user = `import { open } from 'hexink';
    import type { HexEditorProps } from 'hexink/ink';
    export const props: HexEditorProps = { source: await open('file') };
    // @ts-expect-error: offsets are bigints
    await (await open('file')).read(1, 1);`;
    writeFileSync(join(folder, 'user.ts'), user);
    expect(
      run(
        folder,
        resolve('node_modules/.bin/tsc'),
        '--strict',
        '--noEmit',
        '--module',
        'nodenext',
        'user.ts',
      ),
    ).toBe('');
  },
);

const fromGit = testNeeding('git', 'checkout');

fromGit(
  'a git URL, as a dependency',
  () => expectWorking(join(project(gitUrl()), 'node_modules/.bin/hexink')),
  PATIENCE,
);

fromGit(
  'a git URL, globally',
  async () => {
    const prefix = scratchFolder();
    install(prefix, '-g', '--prefix', prefix, gitUrl());
    await expectWorking(join(prefix, 'bin/hexink'));
  },
  PATIENCE,
);
