import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readHeader, type Header } from './headers.js';

/** Node has this once, followed by `:1` if it holds an application. */
export const FUSE = 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2';

export interface NodeBinary extends Header {
  readonly path: string;
  readonly bytes: Buffer;
  /** Such as `v20.20.2`. */
  readonly version: string;
}

export const isBefore = (version: string, other: string): boolean =>
  version.localeCompare(other, 'en', { numeric: true }) < 0;

/** From the name that `process.release` gives its headers, or else the one that the inspector gives itself. */
function versionIn(bytes: Buffer): string | undefined {
  return /node(?:-|\.js\/)(v\d+\.\d+\.\d+)(?:-headers|\0)/.exec(bytes.toString('latin1'))?.[1];
}

/** Throws, in one line, unless an executable can be made of it. It is not run. */
export function readNode(path: string): NodeBinary {
  const refusal = (reason: string): Error => new Error(`${path} ${reason}`);
  if (!existsSync(path)) throw refusal('does not exist');
  if (!statSync(path).isFile()) throw refusal('is not a Node binary');
  const bytes = readFileSync(path);
  const header = readHeader(bytes);
  if (typeof header === 'string') throw refusal(header);
  const { libraries, arch, platform } = header;
  const version = versionIn(bytes);
  if (libraries.length > 0 && (version || libraries.some((name) => name.includes('libnode')))) {
    const names = libraries.join(', ');
    throw refusal(`links to shared libraries of its own (${names}): name one from nodejs.org with --node`);
  }
  if (!version) throw refusal('is not a Node binary');
  if (isBefore(version, 'v20.12.0')) throw refusal(`is Node ${version}, and it takes v20.12.0 or later`);
  if (bytes.includes(`${FUSE}:1`)) throw refusal('already holds an application');
  if (!bytes.includes(`${FUSE}:0`)) throw refusal('was built without single executable applications');
  if (!arch) throw refusal('is for an unknown processor');
  if (platform === 'darwin' && process.platform !== 'darwin')
    throw refusal('is for macOS, and only there can it be signed again');
  return { ...header, path, bytes, version };
}

/** Writes a copy that may be executed, whatever the mode of the original. Says whether it runs here. */
export function copyAndTry({ bytes, version, platform, arch, path }: NodeBinary, copy: string): boolean {
  writeFileSync(copy, bytes);
  chmodSync(copy, 0o755);
  if (platform !== process.platform || arch !== process.arch) return false;
  const { stdout, signal } = spawnSync(copy, ['--version'], { env: {}, encoding: 'utf8' });
  if (signal) throw new Error(`${path} ends with ${signal} when it is run`);
  // One that needs another C library does not run.
  return stdout?.startsWith(version) ?? false;
}

/** A binary that was copied alone gets the licence of the Node that runs the build. */
export function nodeNotice({ path, version }: NodeBinary): string {
  const places = ['../LICENSE', '../share/doc/nodejs/LICENSE', '../share/doc/node/LICENSE'];
  const text = [path, process.execPath]
    .flatMap((node) => places.map((place) => join(dirname(realpathSync(node)), place)))
    .map((file) => (existsSync(file) ? readFileSync(file, 'utf8') : ''))
    .find((each) => each.startsWith('Node.js is licensed'));
  if (!text) console.error(`No LICENSE came with ${path}, so --licences will give only its address.`);
  return `\n# Node.js ${version}\n\nhttps://github.com/nodejs/node/blob/${version}/LICENSE\n\n${text ?? ''}`;
}
