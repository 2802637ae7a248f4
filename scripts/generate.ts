// Writes source/generated: compiled kernels, schema validators and the text of the shipped templates.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { globSync } from 'tinyglobby';

const FOLDER = 'source/generated';
const KERNELS = 'source/engine/*/assembly';
// Not imported by a literal, because its types would redefine `Array.at` and more for the whole project.
const COMPILER = 'assemblyscript/asc';

interface Compiler {
  main(argv: string[], options: { stderr: NodeJS.WriteStream }): Promise<{ error: Error | null }>;
}

/** `SUBJECT/assembly/NAME.ts` becomes `NAME-kernel.ts`. */
async function compileKernel(path: string): Promise<void> {
  const name = basename(path, '.ts');
  const target = `${FOLDER}/${name}-kernel.ts`;
  const stamp = `// ${createHash('sha256').update(readFileSync(path)).digest('hex')}\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(stamp)) return;

  const asc = (await import(COMPILER)) as Compiler;
  const binary = `${FOLDER}/${name}.wasm`;
  const options = ['-O3', '--noAssert', '--enable', 'simd', '--runtime', 'stub', '--use', 'abort='];
  const { error } = await asc.main([path, '--outFile', binary, ...options], { stderr: process.stderr });
  if (error) throw error;
  writeFileSync(target, `${stamp}export default '${readFileSync(binary, 'base64')}' as string;\n`);
}

/** `NAME.schema.json` becomes `NAME-validator.cjs`, so that no schema is compiled at start-up. */
function compileSchema(path: string): void {
  const ajv = new Ajv({ code: { source: true }, verbose: true, allowUnionTypes: true, strictTypes: false });
  const validate = ajv.compile(JSON.parse(readFileSync(path, 'utf8')) as object);
  const target = `${FOLDER}/${basename(path, '.schema.json')}-validator`;
  writeFileSync(`${target}.cjs`, standalone.default(ajv, validate));
  writeFileSync(
    `${target}.d.cts`,
    `declare const validate: import('ajv').ValidateFunction;\nexport = validate;\n`,
  );
}

function embedTemplates(): void {
  const paths = globSync(['templates/*.json', '!**/*.schema.json']).sort();
  const texts = Object.fromEntries(
    paths.map((path) => [basename(path, '.json'), readFileSync(path, 'utf8').replace(/^ +/gm, '')]),
  );
  writeFileSync(
    `${FOLDER}/shipped-templates.ts`,
    `export default ${JSON.stringify(texts)} as Readonly<Record<string, string>>;\n`,
  );
}

mkdirSync(FOLDER, { recursive: true });
for (const path of globSync(`${KERNELS}/*.ts`)) await compileKernel(path);
for (const path of globSync('{source,templates}/**/*.schema.json')) compileSchema(path);
embedTemplates();
