// `SUBJECT/assembly/NAME.ts` becomes `source/generated/NAME-kernel.ts`.
// Plain JavaScript in a process of its own: under tsx, loading the compiler takes longer than compiling.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { globSync } from 'tinyglobby';

const FOLDER = 'source/generated';
const OPTIONS = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--use', 'abort='];

/** TypeScript allows no decorator on a function, so kernels keep theirs in a comment, where ESLint can read past it. */
const readFile = (name) =>
  existsSync(name) ? readFileSync(name, 'utf8').replaceAll('/* @inline */', '@inline') : null;

for (const path of globSync('source/engine/*/assembly/*.ts')) {
  const name = basename(path, '.ts');
  const target = `${FOLDER}/${name}-kernel.ts`;
  const stamp = `// ${createHash('sha256').update(readFileSync(path)).digest('hex')}\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(stamp)) continue;

  const asc = await import('assemblyscript/asc');
  const binary = `${FOLDER}/${name}.wasm`;
  const { error } = await asc.main([path, '--outFile', binary, ...OPTIONS], {
    stderr: process.stderr,
    readFile,
  });
  if (error) throw error;
  writeFileSync(target, `${stamp}export default '${readFileSync(binary, 'base64')}' as string;\n`);
}
