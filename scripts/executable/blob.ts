// The application as Node reads it: a header, the script's name, the script, and the assets. Each has its length
// before it, in a word of the processor. Node writes a blob only for its own processor and release, so it is
// written here, and compared with Node's own.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isBefore, type NodeBinary } from './node-binary.js';

export type Assets = ReadonlyMap<string, Buffer>;

const MAIN = 'main.cjs';
/** The magic number, and the flags for assets and for no warning. Later releases have added to it. */
const FIRST_HEADER = Buffer.from('20da430109000000', 'hex');
const HEADER_GREW = 'v22.20.0';

export function writeBlob(header: Buffer, wordSize: number, script: string, assets: Assets): Buffer {
  const word = (value: number): Buffer => {
    const bytes = Buffer.alloc(wordSize);
    bytes.writeUInt32LE(value);
    return bytes;
  };
  const counted = (items: (string | Buffer)[]): Buffer[] =>
    items.flatMap((item) => [word(Buffer.byteLength(item)), Buffer.from(item)]);
  const [program, files] = [counted([MAIN, script]), counted([...assets].flat())];
  return Buffer.concat([header, ...program, word(assets.size), ...files]);
}

/** Has a Node that runs here write a small blob, all of which but the header must be as `writeBlob` has it. */
export function headerOf(node: string, wordSize: number, folder: string): Buffer {
  const [script, name, output] = ['// sample', 'asset', 'sample.blob'];
  const config = { main: MAIN, output, disableExperimentalSEAWarning: true, assets: { [name]: MAIN } };
  writeFileSync(join(folder, MAIN), script);
  writeFileSync(join(folder, 'sea.json'), JSON.stringify(config));
  execFileSync(node, ['--experimental-sea-config', 'sea.json'], { cwd: folder, env: {}, stdio: 'pipe' });
  const blob = readFileSync(join(folder, output));
  const rest = writeBlob(Buffer.alloc(0), wordSize, script, new Map([[name, Buffer.from(script)]]));
  if (!blob.subarray(-rest.length).equals(rest))
    throw new Error('this release of Node stores an application in a new way: use an earlier one');
  return blob.subarray(0, -rest.length);
}

/** For a Node that cannot run here. */
export function foreignHeader({ path, version }: NodeBinary, folder: string): Buffer {
  if (isBefore(version, HEADER_GREW)) return FIRST_HEADER;
  if (version === process.version) return headerOf(process.execPath, /64/.test(process.arch) ? 8 : 4, folder);
  throw new Error(`${path} cannot run here, so the build must run under the same release, Node ${version}`);
}
