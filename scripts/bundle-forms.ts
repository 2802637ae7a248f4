// Joins the launcher to each of scripts/forms.
import { createHash } from 'node:crypto';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync, constants } from 'node:zlib';
import { buildSync, transformSync } from 'esbuild';
import { PARTS } from './bundle-parts.js';

/** The files of dist that the program may ask for as it runs. */
export const ON_DEMAND = [
  ...Object.keys(PARTS).map((name) => `${name}.part.cjs`),
  'NOTICES.md',
  ...['hexink.bash', '_hexink', 'hexink.fish'].map((name) => `completions/${name}`),
];

export function launcherFor(form: 'installed' | 'one-file' | 'executable'): string {
  const entryPoints = [`scripts/forms/${form}.cjs`];
  return buildSync({ entryPoints, bundle: true, platform: 'node', write: false }).outputFiles[0]!.text;
}

function writeScript(path: string, lines: readonly string[]): void {
  writeFileSync(path, ['#!/usr/bin/env node', ...lines].join('\n'));
  chmodSync(path, 0o755);
}

export const writeInstalledLauncher = (): void => writeScript('dist/cli.cjs', [launcherFor('installed')]);

function packed(name: string): string {
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
  return brotliCompressSync(readFileSync(`dist/${name}`), { params }).toString('base64');
}

/** The program is left unpacked, since every run needs it. */
export function writeOneFile(): void {
  // Only a template literal can have a line end that must stay.
  const options = { minifyWhitespace: true, supported: { 'template-literal': false } };
  const program = transformSync(readFileSync('dist/program.js', 'utf8'), options).code.trim();
  if (/[\r\n]/.test(program)) throw new Error('dist/program.js cannot be held in a comment');
  const comments = [['program.js', program], ...ON_DEMAND.map((name) => [name, packed(name)])];
  const packages = readFileSync('dist/NOTICES.md', 'utf8')
    .match(/^## \S+ \d.*/gm)!
    .join('\n');
  writeScript('dist/hexink.cjs', [
    `${readFileSync('LICENSE', 'utf8')}\nhexink --licences prints the notices of:\n${packages}`.replace(
      /^/gm,
      '// ',
    ),
    `const DIGEST = '${createHash('sha256').update(program).digest('hex')}';`,
    'const FILES = {',
    ...comments.map(([name, comment]) => `'${name}': ()=>{//${comment}\n},`),
    '};',
    // Under a name with no extension, the file may be taken for a module, which has no `require`.
    `(function (require) {\n${launcherFor('one-file')}})`,
    `(typeof require === 'function' ? require : process.getBuiltinModule);\n`,
  ]);
}
