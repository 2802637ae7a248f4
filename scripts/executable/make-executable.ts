import { execFileSync, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { launcherFor, ON_DEMAND } from '../bundle-forms.js';
import { writeCodeCaches } from '../code-caches.js';
import { foreignHeader, headerOf, writeBlob, type Assets } from './blob.js';
import { copyAndTry, FUSE, nodeNotice, type NodeBinary } from './node-binary.js';

const PROGRAMS = ['program.js', 'find.js'];
const KINDS = ['editor', 'script', 'template', 'find'];
const CACHE_HEADER_SIZE = 4096;

/** V8's data for each kind of run, from real runs under this very Node. */
async function codeCaches(node: string, folder: string): Promise<Assets> {
  for (const name of ['cli.cjs', ...PROGRAMS, ...ON_DEMAND.filter((each) => each.endsWith('.cjs'))])
    copyFileSync(join('dist', name), join(folder, name));
  await writeCodeCaches(node, join(folder, 'cli.cjs'));
  const names = KINDS.map((kind) => `${kind}.cache`).filter((name) => existsSync(join(folder, name)));
  return new Map(
    names.map((name) => {
      const cache = readFileSync(join(folder, name));
      const { length } = JSON.parse(cache.toString('utf8', 0, CACHE_HEADER_SIZE)) as { length: number };
      return [name, cache.subarray(-length)];
    }),
  );
}

function inject(path: string, { platform }: NodeBinary, blob: Buffer): void {
  writeFileSync(`${path}.blob`, blob);
  const postject = createRequire(import.meta.url).resolve('postject/dist/cli.js');
  const options = ['--sentinel-fuse', FUSE, '--macho-segment-name', 'NODE_SEA'];
  if (platform === 'darwin') execFileSync('codesign', ['--remove-signature', path]);
  // It warns of harmless things, and says why it failed in its last line of output.
  const { status, stdout } = spawnSync(process.execPath, [
    postject,
    path,
    'NODE_SEA_BLOB',
    `${path}.blob`,
    ...options,
  ]);
  if (status !== 0) throw new Error(`postject failed: ${String(stdout).trim().split('\n').at(-1)}`);
  if (platform === 'darwin') execFileSync('codesign', ['--sign', '-', path]);
}

/** Runs it with no environment, on work that needs each program, a template, a decoder and Capstone. */
function check(path: string, cwd: string): void {
  writeFileSync(join(cwd, 'sample.gz'), gzipSync('sample'));
  for (const [args, wanted] of [
    [['find', '1f8b', 'sample.gz'], /^0x0+\n/],
    [['parse', 'sample.gz'], /deflate/],
    [['sample.gz', '--batch', '-e', 'open-inside', '-e', 'find text:ple'], /0x0+3\n/],
    [['disasm', 'sample.gz', '--arch', 'x86'], /pop ds/],
  ] as const) {
    const { status, stdout, stderr, error } = spawnSync(path, args, { cwd, env: {}, encoding: 'utf8' });
    if (status === 0 && wanted.test(stdout)) continue;
    const cause = error?.message ?? stderr.trim().split('\n')[0];
    throw new Error(`what was built fails at \`hexink ${args.join(' ')}\`: ${cause || 'a wrong answer'}`);
  }
}

/**
 * Puts the program of dist into a copy of `node`, after `build` if the Node will do. Says whether the result could
 * be run and checked. A failure leaves `output` as it was.
 */
export async function makeExecutable(
  node: NodeBinary,
  output: string,
  build?: () => Promise<unknown>,
): Promise<boolean> {
  const folder = mkdtempSync(resolve(`${output}.`));
  try {
    const path = join(folder, 'hexink');
    const runs = copyAndTry(node, path);
    const header = runs ? headerOf(path, node.wordSize, folder) : foreignHeader(node, folder);
    await build?.();
    const assets = new Map([
      ...[...PROGRAMS, ...ON_DEMAND].map((name) => [name, readFileSync(join('dist', name))] as const),
      ['NOTICES.md', Buffer.from(readFileSync('dist/NOTICES.md', 'utf8') + nodeNotice(node))],
      ...(runs ? await codeCaches(path, folder) : []),
    ]);
    inject(path, node, writeBlob(header, node.wordSize, launcherFor('executable'), assets));
    if (runs) check(path, folder);
    renameSync(path, output);
    return runs;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
