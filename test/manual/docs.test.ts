import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { referencePages } from '../../scripts/manual/reference.js';
import { pathWithHexink } from '../support/program.js';
import { scratchFolder, testNeeding } from '../support/scratch.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

test.each(Object.entries(referencePages()))('%s is up to date (else run npm run docs)', (path, text) => {
  expect(readFileSync(path, 'utf8')).toBe(text);
});

for (const page of PAGES) {
  const text = readFileSync(page, 'utf8');
  const script = Array.from(text.matchAll(/^```sh\n(.*?)^```/gms), ([, block]) => block).join('');
  if (script) {
    testNeeding('bash', 'xxd')(`the commands of ${page} run`, () => {
      const { status, stderr } = spawnSync('bash', ['-e', '-c', script], {
        cwd: scratchFolder(),
        env: { ...process.env, PATH: pathWithHexink() },
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      expect(status, String(stderr)).toBe(0);
    });
  }
  test(`the links of ${page} lead somewhere`, () => {
    const targets = Array.from(
      text.replace(/^```.*?^```/gms, '').matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g),
      ([, target]) => join(dirname(page), target),
    );
    expect(targets.filter((target) => !existsSync(target))).toEqual([]);
  });
}

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8');
  expect(PAGES.slice(1).filter((page) => !readme.includes(`(${page})`))).toEqual([]);
});

test('every file and folder that the architecture page names is there', () => {
  const spans = readFileSync('docs/architecture.md', 'utf8').matchAll(/`([\w-]+\/[\w./-]*)`/g);
  const paths = Array.from(spans, ([, path]) => path);
  expect(paths).toContain('engine/document/rope.ts');
  expect(paths.filter((path) => !existsSync(path) && !existsSync(join('source', path)))).toEqual([]);
});
