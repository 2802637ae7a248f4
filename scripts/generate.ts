// Writes source/generated: compiled kernels, schema validators, the text of the shipped templates, and Capstone.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { globSync } from 'tinyglobby';
import { headingOf, type TemplateDefinition } from '../source/engine/templates/language/definition.js';
import { embedCapstone } from './embed-capstone.js';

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

/** Every start needs the headings, to recognise a file. The texts are loaded only to apply one. */
function embedTemplates(): void {
  const paths = globSync(['templates/*.json', '!**/*.schema.json']).sort();
  const byName = (make: (definition: TemplateDefinition) => unknown): string => {
    const read = (path: string): TemplateDefinition =>
      JSON.parse(readFileSync(path, 'utf8')) as TemplateDefinition;
    return JSON.stringify(
      Object.fromEntries(paths.map((path) => [basename(path, '.json'), make(read(path))])),
    );
  };
  writeFileSync(
    `${FOLDER}/shipped-templates.ts`,
    `import type { Heading } from '../engine/templates/language/spec.js';\n` +
      `export default ${byName(headingOf)} as Readonly<Record<string, Heading>>;\n`,
  );
  writeFileSync(
    `${FOLDER}/template-texts.cjs`,
    `module.exports = ${byName((definition) => JSON.stringify(definition))};\n`,
  );
}

mkdirSync(FOLDER, { recursive: true });
execFileSync(process.execPath, ['scripts/compile-kernels.js'], { stdio: 'inherit' });
for (const path of globSync('{source,templates}/**/*.schema.json')) compileSchema(path);
embedTemplates();
embedCapstone(`${FOLDER}/capstone.cjs`);
