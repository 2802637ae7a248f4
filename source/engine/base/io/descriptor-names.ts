// Linux's /dev/stdin and /dev/fd/N lead into /proc, and dangle without it. So they are known by name.
import { fstatSync, statSync, type BigIntStats } from './files.js';

const STANDARD_NAMES = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];

/** The descriptor of this process that a path names. */
export function descriptorNamed(path: string): number | undefined {
  if (STANDARD_NAMES.includes(path)) return STANDARD_NAMES.indexOf(path);
  const digits = /^\/dev\/fd\/(\d{1,6})$/.exec(path)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The status of a path, of a descriptor, or of the descriptor that a path names. */
export function statusBehind(file: string | number): BigIntStats {
  const descriptor = typeof file === 'number' ? file : descriptorNamed(file);
  return descriptor === undefined
    ? statSync(file as string, { bigint: true })
    : fstatSync(descriptor, { bigint: true });
}
