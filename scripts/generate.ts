// Writes source/generated: compiled kernels, schema validators and the text of the shipped templates.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { globSync } from 'tinyglobby';

const FOLDER = 'source/generated';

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
execFileSync(process.execPath, ['scripts/compile-kernels.js'], { stdio: 'inherit' });
for (const path of globSync('{source,templates}/**/*.schema.json')) compileSchema(path);
embedTemplates();
