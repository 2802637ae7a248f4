// Runs a folder of Kaitai Struct's test specs: FOLDER/spec/**/*.kst, with FOLDER/formats and FOLDER/src beside it.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { globSync } from 'tinyglobby';
import { runSpec } from './kaitai/run-spec.js';

const { values, positionals } = parseArgs({
  options: { 'import-path': { type: 'string', multiple: true } },
  allowPositionals: true,
});
const [folder, ...names] = positionals;
const specs = folder ? globSync('spec/**/*.kst', { cwd: folder }).sort() : [];
if (specs.length === 0) {
  console.error('Usage: npm run kaitai-specs -- FOLDER [NAME]... [--import-path FOLDER]...');
  console.error('FOLDER holds spec/NAME.kst, formats/NAME.ksy and src/.');
  process.exit(2);
}

const counts = { passed: 0, refused: 0, failed: 0 };
for (const spec of specs.filter(
  (path) => names.length === 0 || names.some((name) => path.endsWith(`/${name}.kst`)),
)) {
  const { verdict, reason } = await runSpec(folder!, join(folder!, spec), values['import-path'] ?? []);
  counts[verdict]++;
  if (reason) console.log(`${verdict} ${spec}: ${reason}`);
}
console.log(`${counts.passed} passed, ${counts.refused} refused, ${counts.failed} failed`);
process.exitCode = counts.failed > 0 ? 1 : 0;
