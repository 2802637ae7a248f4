// An owner names one process and is never reused. It tells whether the process that made a state file is still
// running. It is `PID-START-BOOT` where /proc tells those, else `PID-TOKEN` with a lifeline, else `PID--TOKEN`.
import { errorCode } from '../../base/errors.js';
import { readFileSync } from '../system-calls.js';
import { holdsLifeline, makeLifeline } from './lifeline.js';

const STATE_FIELD = 0;
const START_FIELD = 19;
const FROM_PROC = /^\d+-\d+-\w+$/;
const WITH_LIFELINE = /^\d+-\w+$/;

function exists(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

function ownerFromProc(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8);
    return 'ZX'.includes(fields[STATE_FIELD]!) ? undefined : `${pid}-${fields[START_FIELD]}-${boot}`;
  } catch {
    return undefined;
  }
}

function ownerWithoutProc(pid: number): string {
  const token = Math.floor(Math.random() * 2 ** 48).toString(16);
  return makeLifeline(`${pid}-${token}`) ? `${pid}-${token}` : `${pid}--${token}`;
}

let self: string | undefined;

export const thisOwner = (): string => (self ??= ownerFromProc(process.pid) ?? ownerWithoutProc(process.pid));
export const processOf = (owner: string): number => parseInt(owner, 10);

/** In doubt it says yes: a save that is taken for dead gets rolled back. */
export function isAlive(owner: string): boolean {
  const pid = processOf(owner);
  if (WITH_LIFELINE.test(owner)) return holdsLifeline(owner);
  if (pid === process.pid) return owner === thisOwner();
  if (FROM_PROC.test(owner) && ownerFromProc(process.pid)) return ownerFromProc(pid) === owner;
  return exists(pid);
}
