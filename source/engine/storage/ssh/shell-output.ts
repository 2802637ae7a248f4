// Reads what the far side's programs print. Not every BusyBox has `stat`, so attributes come from `ls` and `date`.
import { createHash } from 'node:crypto';
import { FileType, Refusal, UNEXPLAINED_FAILURE, type SizedAttributes } from './remote-client.js';
import type { Answer } from './shell-channel.js';
import { DIGEST_SAMPLE, DIGESTS } from './shell-script.js';

type Digest = keyof typeof DIGESTS;

export interface Survey {
  /** Programs, operands of dd, `proc`, and `descriptors` for those past 9. */
  readonly has: ReadonlySet<string>;
  /** A program that has given the right sum of a sample. */
  readonly digest: Digest | undefined;
  readonly umask: number;
}

export const digestOf = (program: Digest, bytes: Uint8Array | string): string =>
  createHash(DIGESTS[program]).update(bytes).digest('hex');

function sumsRightly(program: Digest, said: string): boolean {
  try {
    return said.includes(`${program} ${digestOf(program, DIGEST_SAMPLE)}`);
  } catch {
    // Under FIPS rules Node has no MD5.
    return false;
  }
}

export function readSurvey(said: string): Survey {
  return {
    has: new Set([...said.matchAll(/^has (\S+)$/gm)].map(([, name]) => name!)),
    digest: (Object.keys(DIGESTS) as Digest[]).find((program) => sumsRightly(program, said)),
    umask: parseInt(/^umask ([0-7]+)$/m.exec(said)?.[1] ?? '77', 8),
  };
}

const LISTING = /^\s*(\d+)\s+(\S)(\S{9})(\S?)\s+(\d+)\s+(\d+)\s+(\d+)\s+(?:(\d+),\s*)?(\d+|0x[\da-f]+)\s/m;
export const LINK_TYPE = 0o120000;
const TYPES: Readonly<Record<string, number>> = {
  '-': FileType.regular,
  d: FileType.folder,
  b: FileType.block,
  c: FileType.character,
  l: LINK_TYPE,
};

function permissionsOf(letters: string): number {
  let mode = 0;
  for (const [index, letter] of [...letters].entries()) {
    if (/[rwxst]/.test(letter)) mode |= 0o400 >> index;
    if (/[st]/i.test(letter)) mode |= 0o4000 >> Math.floor(index / 3);
  }
  return mode;
}

/** Takes the output of `ls -ldin`, and then of `date +%s` after "modified". */
export function readListing(said: string): SizedAttributes {
  const [, inode, letter, permissions, extra, links, uid, gid, major, size] = LISTING.exec(said) ?? [];
  if (size === undefined) throw new Error("the server's ls gave an answer that cannot be read");
  const modified = /\nmodified (-?\d+)$/.exec(said)?.[1];
  const type = TYPES[letter!] ?? 0;
  return {
    size: type === FileType.regular ? BigInt(size) : 0n,
    owner: [Number(uid), Number(gid)],
    mode: type | permissionsOf(permissions!),
    modified: modified === undefined ? undefined : Number(modified),
    inode,
    links: Number(links),
    hasAccessList: extra === '+',
    device: major === undefined ? undefined : [Number(major), Number(size)],
  };
}

/** What dd says even when all is well. */
const STATISTICS = /^\d+\+\d+ records |^\d+ bytes? /;

/** A message names the program and the file first, and ends with the cause. */
export function refusalOf({ said }: Answer): Refusal {
  const line = said.split('\n').findLast((text) => text.trim() !== '' && !STATISTICS.test(text));
  const cause = line?.split(': ').at(-1)!.trim().toLowerCase() ?? UNEXPLAINED_FAILURE;
  if (/^no such file|nonexistent|^not a directory|levels of symbolic/.test(cause))
    return new Refusal('no such file or directory', 'absent');
  if (cause === 'read-only file system') return new Refusal(cause, 'other');
  return new Refusal(cause, /^permission denied|not permitted/.test(cause) ? 'denied' : 'failure');
}
