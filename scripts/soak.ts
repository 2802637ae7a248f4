// npm run soak -- [MINUTES] [PART OF A PATH]...: the property tests, on fresh seeds, until the time is up.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';

/** Each round doubles the cases, so that a short soak reaches every file and a long one wastes little on starting. */
const MAX_EFFORT = 32;
const VITEST = ['vitest', 'run', '--testTimeout=1800000'];

/** Whether it draws cases, itself or through a helper. The set-up file only configures them. */
function drawsCases(path: string, seen: Set<string> = new Set()): boolean {
  if (seen.has(path) || !path.startsWith('test/')) return false;
  seen.add(path);
  const text = readFileSync(path, 'utf8');
  if (/from 'fast-check'|HEXINK_SEED/.test(text)) return true;
  return [...text.matchAll(/from '(\.[^']+)\.js'/g)]
    .flatMap(([, name]) => globSync(`${join(dirname(path), name!)}.{ts,tsx}`))
    .some((helper) => drawsCases(helper, seen));
}

/** Gives the command that repeats a failure. */
function tryFile(path: string, effort: number): string | undefined {
  const settings = { HEXINK_SEED: String(randomInt(2 ** 30)), HEXINK_EFFORT: String(effort) };
  const prefix = Object.entries(settings).map(([name, value]) => `${name}=${value}`);
  console.log(...prefix, path);
  const run = spawnSync('npx', [...VITEST, path], {
    env: { ...process.env, ...settings },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (run.status === 0) return undefined;
  const command = [...prefix, 'npx', ...VITEST, path].join(' ');
  console.log(run.error ?? run.stdout + run.stderr, `\nSeed ${settings.HEXINK_SEED} fails: ${command}\n`);
  return command;
}

const words = process.argv.slice(2);
const minutes = Number(words[0]) > 0 ? Number(words.shift()) : 10;
const files = new Set(
  globSync('test/**/*.test.{ts,tsx}')
    .filter((path) => (words.length === 0 || words.some((word) => path.includes(word))) && drawsCases(path))
    .map((path) => ({ path, place: Math.random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ path }) => path),
);
if (files.size === 0) {
  console.error(`No property test has ${words.join(' or ')} in its path.`);
  process.exit(2);
}

console.log(`Soaking ${files.size} files for ${minutes} minutes.`);
const end = Date.now() + minutes * 60_000;
const untried = new Set(files);
const failures: string[] = [];
for (let effort = 1; files.size > 0 && Date.now() < end; effort = Math.min(effort * 2, MAX_EFFORT)) {
  for (const path of files) {
    if (Date.now() >= end) break;
    untried.delete(path);
    const failure = tryFile(path, effort);
    if (!failure) continue;
    failures.push(failure);
    files.delete(path);
  }
}
if (untried.size > 0) console.log(`The time was too short for ${[...untried].join(', ')}.`);
console.log(failures.length > 0 ? `To repeat what failed:\n${failures.join('\n')}` : 'No seed failed.');
process.exitCode = failures.length > 0 ? 1 : 0;
