// Keeps extended attributes, ACLs and capabilities through a save. Node has no calls for them, so GNU cp copies
// them.
import { dirname } from 'node:path';
import { hasRawBytes } from '../../base/text/raw-bytes.js';
import { pathUnderProc } from '../descriptor-path.js';
import { readAt, writeAt } from '../positional-io.js';
import { closeQuietly, removeQuietly } from '../sync-and-cleanup.js';
import * as fs from '../system-calls.js';
import { createTemporaryFile } from '../temporary-file.js';
import { isSafePath } from './safe-path.js';

export interface NamedFile {
  /** Absent if it has no name. */
  readonly path?: string;
  readonly descriptor: number;
}

type Preserved = 'xattr' | 'mode,ownership,xattr';

const ELF_MAGIC = Buffer.from('\x7fELF', 'latin1');

function safePathOf({ path }: NamedFile): string | undefined {
  return path && !hasRawBytes(path) && isSafePath(path) ? path : undefined;
}

/** Undefined if all went well, else what cp said. */
export async function copyAttributes(
  from: NamedFile,
  to: NamedFile,
  preserved: Preserved,
): Promise<string | undefined> {
  // Descriptors are safer than paths here: they cannot be swapped for another file, and need not be UTF-8.
  const names = [pathUnderProc(3) ?? safePathOf(from), pathUnderProc(4) ?? safePathOf(to)];
  if (!names.every((name) => name !== undefined)) return '';
  const { spawnSync } = await import('node:child_process');
  const { status, stderr } = spawnSync(
    'cp',
    ['--attributes-only', `--preserve=${preserved}`, '--', ...names],
    {
      stdio: ['ignore', 'ignore', 'pipe', from.descriptor, to.descriptor],
      env: { PATH: process.env.PATH },
      encoding: 'latin1',
    },
  );
  return status === 0 ? undefined : (stderr ?? '');
}

function isElf(descriptor: number): boolean {
  const head = Buffer.alloc(ELF_MAGIC.length);
  readAt(descriptor, 0n, head);
  return head.equals(ELF_MAGIC);
}

/**
 * Linux clears a program's capabilities at the first write, so this copies them to a temporary file. Call the
 * returned function after writing: it restores them, or calls `warn`.
 */
export async function preserveCapabilities(
  file: Required<NamedFile>,
  warn: (problem: string) => void,
): Promise<((wasWritten: boolean) => Promise<void>) | undefined> {
  if (process.platform !== 'linux') return undefined;
  const isProgram = isElf(file.descriptor);
  if (!isProgram && (fs.fstatSync(file.descriptor).mode & 0o111) === 0) return undefined;
  let holder: NamedFile | undefined;
  let copyError: string | undefined;
  try {
    // Without /proc, cp needs a name for it, which a killed save must not leave beside the file.
    holder = createTemporaryFile(
      pathUnderProc(file.descriptor) ? { near: dirname(file.path) } : { keepsName: true },
    );
    // Test cp on this byte first: one that truncates its target must never be run on the real file.
    writeAt(holder.descriptor, 0n, new Uint8Array(1));
    copyError = await copyAttributes(file, holder, 'xattr');
    if (fs.fstatSync(holder.descriptor).size !== 1) copyError = '';
  } catch {
    copyError = '';
  }
  return async (wasWritten) => {
    if (wasWritten) copyError ??= await copyAttributes(holder!, file, 'xattr');
    closeQuietly(holder?.descriptor);
    if (holder?.path) removeQuietly(holder.path);
    if (!wasWritten || copyError === undefined) return;
    if (copyError.includes('security.capability')) warn('has lost its capabilities; setcap sets them again');
    else if (isProgram) warn('has lost its capabilities, if it had any: keeping them takes GNU cp');
  };
}
