// `npm run bench [SUITE...]` prints every figure beside its target, as Markdown.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { ENVIRONMENT, type Figure, type Suite } from './harness.js';

function formatFigure({ measure, detail, value, unit, atMost, atLeast }: Figure): string {
  const show = (number: number): string =>
    `${number < 100 ? Number(number.toFixed(2)) : Math.round(number)}${unit.startsWith('x') ? '' : ' '}${unit}`.trim();
  const limits = [
    atLeast === undefined ? '' : `at least ${show(atLeast)}`,
    atMost === undefined ? '' : `at most ${show(atMost)}`,
  ].filter(Boolean);
  const isMet = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
  const verdict = limits.length === 0 ? '' : isMet ? 'met' : '**missed**';
  return `| ${measure} | ${show(value)} | ${limits.join(', ')} | ${verdict} | ${detail} |`;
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
  console.log('| Measure | Result | Target | | Measured |\n|---|---|---|---|---|');
  await suite.run((figure) => console.log(formatFigure(figure)));
}
