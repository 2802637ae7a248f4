// An owner is the id of one process that is never reused: `PID-START-BOOT`, or only `PID` where there is no /proc.
// It tells whether the process that made a state file is still running.
import { errorCode } from '../../base/errors.js';
import { readFileSync } from '../system-calls.js';

const STATE_FIELD = 0;
const START_FIELD = 19;

function exists(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

function ownerWith(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8);
    return 'ZX'.includes(fields[STATE_FIELD]!) ? undefined : `${pid}-${fields[START_FIELD]}-${boot}`;
  } catch {
    return exists(pid) ? String(pid) : undefined;
  }
}

let self: string | undefined;

export const thisOwner = (): string => (self ??= ownerWith(process.pid)!);
export const processOf = (owner: string): number => parseInt(owner, 10);
export const isAlive = (owner: string): boolean => ownerWith(processOf(owner)) === owner;
