import { execFile } from 'node:child_process';
import { join, resolve } from 'node:path';
import { Cancelled, errorCode, HexinkError } from '../base/errors.js';
import { existsSync, readFileSync, statSync } from '../base/io/files.js';
import type { Job } from '../base/job.js';
import { appendToOwnFile } from '../storage/own-files.js';
import { withTemporaryFolder } from '../storage/temporary-folder.js';
import type { Assembler } from './assemblers.js';

const RESULT_LIMIT = 60 * 1024;

/** The linker has met a name that nothing defines. */
export class UndefinedName extends HexinkError {
  constructor(readonly symbol: string) {
    super(`there is no symbol ${symbol}`);
  }
}

/** The path of `as`. `ld` and `objcopy` are named like it. */
function findAssembler({ triples, native }: Assembler): string {
  const named = process.env.HEXINK_AS;
  if (named && !named.endsWith('as'))
    throw new HexinkError('HEXINK_AS must name a GNU assembler, ending in "as"');
  const isNative = process.platform === 'linux' && native.includes(process.arch);
  const names = named ? [named] : [...(isNative ? ['as'] : []), ...triples.map((triple) => `${triple}-as`)];
  const folders = named?.includes('/') ? ['.'] : (process.env.PATH ?? '').split(':').filter(Boolean);
  const path = names
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .find((each) => existsSync(each));
  if (path) return path;
  if (named) throw new HexinkError(`there is no program ${named}, which HEXINK_AS names`);
  const debian = isNative ? 'binutils' : `binutils-${triples[0]!.replace('_', '-')}`;
  throw new HexinkError(`assembling this needs the program ${names[0]} (on Debian, the package ${debian})`);
}

function failureOf(program: string, error: Error, output: string): HexinkError {
  if (errorCode(error) === 'ENOENT') return new HexinkError(`assembling needs the program ${program} too`);
  const name = /undefined reference to `(.*)'/.exec(output)?.[1];
  if (name) return new UndefinedName(name);
  const lines = output.split('\n').filter((line) => line !== '' && !line.endsWith(':'));
  const cause = lines[0]?.replace(/^.*(Error|Warning|error|warning|\)): /, '');
  return new HexinkError(`cannot assemble: ${cause ?? `${program} failed`}`);
}

function run(program: string, options: readonly string[], cwd: string, job: Job): Promise<void> {
  const settings = { cwd, signal: job.signal, env: { ...process.env, LC_ALL: 'C' } };
  return new Promise((done, fail) => {
    execFile(program, options, settings, (error, _, output) => {
      if (error) fail(job.cancelled ? new Cancelled() : failureOf(program, error, output));
      else done();
    }).stdin?.end();
  });
}

/** Assembles and links, so that no relocation is left. A warning is a failure: it may mean a value cut short. */
export function runBinutils(assembler: Assembler, source: string, script: string, job: Job): Promise<Buffer> {
  const as = findAssembler(assembler);
  const stem = as.slice(0, -'as'.length);
  return withTemporaryFolder(async (folder) => {
    appendToOwnFile(join(folder, 'code.s'), source);
    appendToOwnFile(join(folder, 'code.ld'), script);
    await run(as, [...assembler.options, '--fatal-warnings', '-o', 'code.o', 'code.s'], folder, job);
    await run(
      `${stem}ld`,
      [...assembler.linkerOptions, '-T', 'code.ld', '-o', 'code', 'code.o'],
      folder,
      job,
    );
    await run(`${stem}objcopy`, ['-O', 'binary', 'code', 'code.bin'], folder, job);
    const result = join(folder, 'code.bin');
    if (statSync(result).size > RESULT_LIMIT) throw new HexinkError('the code passes the limit of 60 KiB');
    return readFileSync(result);
  });
}
