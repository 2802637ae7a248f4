// Decoding what `open-inside` opens.
import type { Job } from '../base/job.js';
import { lengthOf, max, rangeAt, type Range } from '../base/range.js';
import { DamagedStream, type Take } from '../compression/decoder.js';
import type { DecodingBudget } from '../compression/limits.js';
import { unpack } from '../compression/unpack.js';
import { Rope } from '../document/rope.js';
import { snapshotOf } from '../document/snapshot.js';
import { Spool } from '../storage/sources/spool.js';
import type { Target } from './choose-target.js';
import { isBlank } from './is-blank.js';
import type { Storage } from './slot.js';

export interface Damage {
  readonly cause: string;
  /** In the outer document: where decoding stops. */
  readonly offset: bigint;
}

export interface Opened {
  readonly content: Rope;
  /** Of the stream alone. */
  readonly range: Range;
  readonly storage: Storage;
  readonly damage?: Damage;
  /** The target has more after the stream than blank bytes. */
  readonly isFollowed?: boolean;
}

/** A damaged stream gives what decodes. With no `budget` it may be of any size. */
export async function readTarget(
  outer: Rope,
  { range, packing, isBounded, held }: Target,
  budget: DecodingBudget | undefined,
  job: Job,
): Promise<Opened> {
  const stored = outer.slice(range.start, range.end);
  const member = held && { name: held.member.name };
  const header = held?.member.codec === packing ? held.member.header : Rope.EMPTY;
  const storage = { packing, member, header, room: 0n };
  const cut = held?.member.isCut ? { cause: 'the member is cut short', offset: range.end } : undefined;
  if (packing === 'none') return { content: snapshotOf(stored), range, storage, damage: cut };

  const spool = new Spool();
  const keep: Take = (bytes) => spool.append(bytes);
  try {
    let length =
      (await unpack(packing, header.concat(stored), budget?.counting(keep) ?? keep, job)) - header.size;
    // The line that base64 is on ends with it.
    if (
      packing === 'base64' &&
      /^\r?\n$/.test(Buffer.from(await stored.bytes(length, length + 3n)).toString('latin1'))
    )
      length = stored.size;
    const isFollowed = !(await isBlank(stored.slice(length), packing, job));
    const room = isBounded && !isFollowed ? lengthOf(range) : 0n;
    return {
      content: Rope.over(spool),
      range: rangeAt(range.start, length),
      storage: { ...storage, room },
      isFollowed,
    };
  } catch (error) {
    if (!(error instanceof DamagedStream)) throw error;
    const offset = range.start + max(0n, error.offset - header.size);
    return { content: Rope.over(spool), range, storage, damage: { cause: error.message, offset } };
  }
}
