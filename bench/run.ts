// `npm run bench [SUITE...]` prints the results of docs/benchmarks.md. A figure past its limit is named on stderr.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { ENVIRONMENT, type Figure, type Suite } from './harness.js';

function report({ measure, detail, value, unit, atMost = Infinity, atLeast = -Infinity }: Figure): void {
  const show = (number: number): string =>
    `${number < 100 ? Number(number.toFixed(2)) : Math.round(number)}${unit.startsWith('x') ? '' : ' '}${unit}`.trim();
  console.log(`| ${measure} | ${show(value)} | ${detail} |`);
  if (value > atMost) console.error(`warning: ${measure}: ${show(value)} is over ${show(atMost)}`);
  if (value < atLeast) console.error(`warning: ${measure}: ${show(value)} is under ${show(atLeast)}`);
}

const isInstalled = (program: string): boolean =>
  spawnSync('sh', ['-c', 'command -v "$0"', program], { env: ENVIRONMENT }).status === 0;

const all = readdirSync('bench/suites').map((file) => file.replace(/\.ts$/, ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const memory = Math.round(totalmem() / 2 ** 30);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}, ${memory} GiB.`);

for (const name of chosen) {
  if (!all.includes(name)) throw new Error(`no suite "${name}"; there are: ${all.join(', ')}`);
  const { suite } = (await import(`./suites/${name}.js`)) as { suite: Suite };
  console.log(`\n### ${suite.title}\n`);
  const missing = suite.needs.filter((program) => !isInstalled(program));
  if (missing.length > 0) {
    console.log(`Skipped: install ${missing.join(', ')}.`);
    continue;
  }
  console.log('| Measure | Result | Measured |\n|---|---|---|');
  await suite.run(report);
}
