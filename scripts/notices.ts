import { readdirSync, readFileSync } from 'node:fs';
import { CAPSTONE_FOLDER } from './embed-capstone.js';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
}

function noticeOf(folder: string): string {
  const {
    name,
    version,
    license = '',
  } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')) as Manifest;
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  // meow ships with its own dependencies inside it.
  if (name === 'meow') files.push('build/licenses.md');
  const texts = files.map((file) => readFileSync(`${folder}/${file}`, 'utf8').replace(/\r/g, '').trim());
  return [`## ${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** hexink's licence, and those of the packages that these files belong to. */
export function noticesFor(inputs: readonly string[]): string {
  const folders = inputs.flatMap((path) => /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  // Capstone is bundled by way of source/generated, and its package has only the wrapper's licence.
  const notices = [...new Set([...folders, CAPSTONE_FOLDER])].map(noticeOf).sort();
  notices.push(readFileSync('scripts/capstone-licence.txt', 'utf8').trim());
  return ['# hexink', readFileSync('LICENSE', 'utf8').trim(), '# Bundled packages', ...notices].join('\n\n');
}
