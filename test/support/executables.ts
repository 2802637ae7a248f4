// Programs made by real compilers, which last for the running test.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Job } from '../../source/engine/base/job.js';
import { readProgram, type ProgramOptions } from '../../source/engine/code/read-program.js';
import { Rope } from '../../source/engine/document/rope.js';
import { TemplateLibrary } from '../../source/engine/templates/library.js';
import { scratchFile } from './scratch.js';

export const GREETER = `
int puts(const char *); int counter; int limit = 3;
__attribute__((noinline)) static double scale(int x) { return x * 1.2345678 + counter; }
__attribute__((noinline)) void greet(void) { puts("hello"); }
__attribute__((noinline)) void leave(void) { puts("goodbye"); }
int main(int count, char **words) { greet(); puts("end"); return scale(count) > limit; }
`;

export const output = (program: string, ...args: string[]) =>
  execFileSync(program, args, { encoding: 'utf8', maxBuffer: 1 << 28 });

/** Gives the path of the result. */
export function compiled(compiler: string, flags: string[] = [], source = GREETER, name = 'source.c') {
  const path = scratchFile(source, name);
  const result = join(dirname(path), 'program.exe');
  output(compiler, '-O1', path, '-o', result, ...flags);
  return result;
}

/** One of LLVM's programs, which Debian keeps off the PATH. */
export const llvm = (name: string) => output('clang', `-print-prog-name=${name}`).trim();

export function machO(processor: 'x86_64' | 'arm64', source = GREETER) {
  const object = compiled('clang', ['-c', '-target', `${processor}-apple-macos11`], source);
  const flags = `-arch ${processor} -platform_version macos 11 11 -undefined dynamic_lookup`.split(' ');
  output(llvm('ld64.lld'), ...flags, object, '-o', `${object}.out`);
  return `${object}.out`;
}

export function fatMachO() {
  const slices = [machO('x86_64'), machO('arm64')];
  output(llvm('llvm-lipo'), '-create', ...slices, '-output', `${slices[0]}.fat`);
  return `${slices[0]}.fat`;
}

const library = new TemplateLibrary();

export async function programIn(file: string | Uint8Array, options: Partial<ProgramOptions> = {}) {
  const warnings: string[] = [];
  const content = Rope.of(typeof file === 'string' ? readFileSync(file) : file);
  const warn = (message: string) => void warnings.push(message);
  const program = await readProgram(content, library, { ...options, warn }, new Job());
  const symbols = (await program.symbols.matching(/^/, new Job())).map((index) => program.symbols.at(index));
  const named = (wanted: string) => symbols.find(({ name }) => name === wanted)!;
  return { program, symbols, named, warnings };
}
