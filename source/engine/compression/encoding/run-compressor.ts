import { spawn } from 'node:child_process';
import { Cancelled, errorCode, HexinkError, wrapError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { Rope } from '../../document/rope.js';
import { Spool } from '../../storage/sources/spool.js';

const DEBIAN_PACKAGES = { xz: 'xz-utils', zstd: 'zstd', bzip2: 'bzip2', lz4: 'lz4' } as const;
/** The variables from which these programs take options. */
const OWN_VARIABLE = /^(XZ_|ZSTD_|LZ4_|BZIP2?$)/;
const KEPT_COMPLAINT = 4096;

const missing = (program: keyof typeof DEBIAN_PACKAGES, more: string = ''): HexinkError =>
  new HexinkError(
    `writing this needs the program ${program} (on Debian, the package ${DEBIAN_PACKAGES[program]})${more}`,
  );

/** What one of the system's compressors makes of the content. */
export async function runCompressor(
  program: keyof typeof DEBIAN_PACKAGES,
  options: readonly string[],
  content: Rope,
  job: Job,
): Promise<Rope> {
  await job.checkpoint();
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN_VARIABLE.test(name)));
  const child = spawn(program, ['-z', '-c', ...options], { env });
  const spool = new Spool();
  let failure: Error | undefined;
  let complaint = '';
  const stop = (reason: unknown): void => {
    failure ??= reason as Error;
    child.kill('SIGKILL');
  };
  const cancel = (): void => stop(new Cancelled());
  job.signal.addEventListener('abort', cancel);
  child.on('error', (error) => {
    failure ??= errorCode(error) === 'ENOENT' ? missing(program) : wrapError(`cannot run ${program}`, error);
  });
  child.stdout.on('data', (chunk: Buffer) => {
    try {
      spool.append(chunk);
    } catch (error) {
      stop(error);
    }
  });
  child.stderr.on(
    'data',
    (chunk: Buffer) => (complaint = (complaint + chunk.toString()).slice(0, KEPT_COMPLAINT)),
  );
  const closed = new Promise<void>((resolve) => child.on('close', () => resolve()));

  let tookAll = true;
  child.stdin.on('error', () => (tookAll = false));
  try {
    for await (const chunk of content.chunks(job)) {
      if (await new Promise((resolve) => child.stdin.write(chunk, resolve))) tookAll = false;
      if (!tookAll) break;
    }
  } catch (error) {
    stop(error);
  }
  child.stdin.end();
  await closed;
  job.signal.removeEventListener('abort', cancel);
  if (failure) throw failure;
  if (child.exitCode === 0 && tookAll) return Rope.over(spool);
  if (complaint.includes('BusyBox')) throw missing(program, "; BusyBox's only decompresses");
  const ending = child.exitCode === 0 ? 'it did not read all its input' : `exit status ${child.exitCode}`;
  throw new HexinkError(
    `${program} failed: ${child.signalCode ?? (complaint.trim().split('\n')[0] || ending)}`,
  );
}
