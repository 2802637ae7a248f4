import { errorCode, wrapError, HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { formatOffset } from '../../base/text/format.js';
import { Splice, type Change } from '../../document/change.js';
import { Generation } from '../../document/generation.js';
import type { Rope } from '../../document/rope.js';
import { Mappings } from '../process/mappings.js';
import { ProcessMemory } from '../process/process-memory.js';
import { saveInPlace } from '../save/in-place.js';
import { existsSync, openSync, readFileSync } from '../system-calls.js';
import type { HasMappings } from './source-options.js';
import type { OpenOptions, SaveOptions, Store } from './store.js';

function readMappings(pid: string): Mappings {
  const mappings = new Mappings(readFileSync(`/proc/${pid}/maps`, 'utf8'));
  if (mappings.size === 0n) throw new Error('it has no memory: it has ended, or is a kernel thread');
  return mappings;
}

/** The memory of a running process. Unlike any other source, its bytes change while they are shown. */
class ProcessStore implements Store, HasMappings {
  readonly fixedSizeReason = "the size of a process's memory is fixed";
  source!: Generation;
  private memory!: ProcessMemory;

  constructor(
    readonly name: string,
    private readonly pid: string,
    private readonly descriptor: number,
    readonly readOnlyReason: string | undefined,
  ) {
    this.useMappings(readMappings(pid));
  }

  get mappings(): Mappings {
    return this.memory.mappings;
  }

  get addresses(): Mappings {
    return this.mappings;
  }

  get status(): string | undefined {
    return this.memory.hasEnded ? 'ended' : undefined;
  }

  checkEdit(change: Change): void {
    if (this.memory.hasEnded) throw new HexinkError(`${this.name} has ended`);
    // Other changes, such as replacing every hit, span much that they leave alone.
    if (!(change instanceof Splice) || change.removed === 0n) return;
    let reached: bigint | undefined;
    for (const { address, size, permissions } of this.mappings.within(
      change.offset,
      change.offset + change.removed,
    )) {
      if (reached !== undefined && address !== reached) {
        throw new HexinkError(
          `the edit passes the end of a mapping: nothing is mapped at ${formatOffset(reached)}`,
        );
      }
      if (/^.-.s$/.test(permissions)) {
        throw new HexinkError(`the mapping at ${formatOffset(address)} is shared and read-only`);
      }
      reached = address + size;
    }
  }

  async save(content: Rope, options: SaveOptions, job: Job): Promise<void> {
    if (this.memory.hasEnded) throw new HexinkError(`cannot save ${this.name}: it has ended`);
    if (options.backup) options.warn?.("no backup is kept of a process's memory");
    this.source = await saveInPlace(this.memory, this.source, content, options, job);
  }

  reload(): Promise<void> {
    try {
      if (this.memory.hasEnded) throw new Error('it has ended');
      return Promise.resolve(this.useMappings(readMappings(this.pid)));
    } catch (error) {
      throw wrapError(`cannot read the mappings of ${this.name}`, error);
    }
  }

  private useMappings(mappings: Mappings): void {
    this.memory = new ProcessMemory(this.name, this.descriptor, mappings);
    this.source = new Generation(this.memory, mappings.size);
  }
}

function explain(error: unknown): unknown {
  if (errorCode(error) === 'ENOENT') {
    return new Error(existsSync('/proc/self/mem') ? 'no such process' : 'this needs the /proc of Linux');
  }
  if (errorCode(error) === 'ESRCH') return new Error('it has no memory: it has ended, or is a kernel thread');
  if (errorCode(error) !== 'EACCES' && errorCode(error) !== 'EPERM') return error;
  return new Error(
    'permission denied; it takes the right to trace the process (root, or kernel.yama.ptrace_scope 0)',
  );
}

/** `pid://PID`. */
export function openProcessStore(location: string, { writable, readOnly }: OpenOptions): Store {
  const pid = /^pid:\/\/([1-9]\d*)$/.exec(location)?.[1];
  if (!pid) throw new HexinkError(`cannot open ${location}: write pid://PID, or use --pid PID`);
  const name = `process ${pid}`;
  try {
    const descriptor = openSync(`/proc/${pid}/mem`, writable && !readOnly ? 'r+' : 'r');
    return new ProcessStore(
      name,
      pid,
      descriptor,
      writable ? undefined : `${name} is read-only without --writable`,
    );
  } catch (error) {
    throw wrapError(`cannot open ${name}`, explain(error));
  }
}
