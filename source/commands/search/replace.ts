import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, min } from '../../engine/base/range.js';
import { counted, inHex, quoted } from '../../engine/base/text/format.js';
import type { Rope } from '../../engine/document/rope.js';
import { HitList } from '../../engine/search/hit-list.js';
import { fixedLength, type MaskedBytes } from '../../engine/search/pattern.js';
import type { Hits } from '../../engine/search/query.js';
import { replaceHits } from '../../engine/search/replace.js';
import type { Context } from '../core/command.js';
import { hitsOf } from './find-all.js';
import { nearestHit, originOf, showHit } from './find.js';
import type { ReplaceArguments } from './parameters.js';
import { parseMaskedData } from './pattern.js';
import { beginSearch, notFound, queriesOf } from './request.js';
import type { Search } from './state.js';

const whatOf = ({ pattern, data, pad }: ReplaceArguments): string =>
  `${quoted(pattern)} with ${data ? quoted(data) : 'nothing'}${pad ? ', padded' : ''}`;

/** The data, made as long as a hit if there is padding. */
function padded(data: MaskedBytes, { pad }: ReplaceArguments, { pattern }: Search): MaskedBytes {
  if (!pad) return data;
  if (pattern.kind === 'regex') throw new HexinkError('--pad needs hits of one length, which a regex lacks');
  const [padding, length, given] = [pad.bytes(), fixedLength(pattern), data.value.length];
  if (padding.length === 0) throw new HexinkError('the padding is empty');
  if (given > length)
    throw new HexinkError(
      `the data is ${counted(given - length, 'byte')} longer than a hit, so it cannot be padded`,
    );
  const [value, mask] = [new Uint8Array(length), new Uint8Array(length).fill(0xff)];
  value.set(data.value);
  mask.set(data.mask);
  for (let index = given; index < length; index++) value[index] = padding[(index - given) % padding.length]!;
  return { value, mask };
}

/** Gathers the places to replace, and then replaces them. */
class Replacing {
  readonly sites = new HitList();
  private isCutShort = false;
  private readonly searched: Rope;

  constructor(
    private readonly context: Context,
    private readonly data: MaskedBytes,
    private readonly overwrites: boolean,
  ) {
    this.searched = context.document.content;
  }

  /** Refuses before the search what would be refused after it. */
  check({ pattern }: Search): void {
    const reason = this.context.document.fixedSizeReason;
    if (!reason || this.overwrites || pattern.kind === 'regex') return;
    if (fixedLength(pattern) !== this.data.value.length) throw new HexinkError(`${reason}; use --overwrite`);
  }

  /** With `--overwrite` a site is as long as the data, but stops at `end`. */
  add(hits: Hits, end: bigint): void {
    if (!this.overwrites) return this.sites.add(hits);
    const { length } = this.data.value;
    const room = Number(min(end - hits.base, 2n ** 40n));
    const isCutShort = Math.max(hits.starts[0]!, hits.starts.at(-1)!) + length > room;
    this.isCutShort ||= isCutShort;
    const lengths = isCutShort ? hits.starts.map((start) => Math.min(length, room - start)) : length;
    this.sites.add({ ...hits, lengths });
  }

  /** Returns the offset just past the last replacement. */
  apply(): bigint {
    const { editor, document } = this.context;
    if (document.content !== this.searched)
      throw new HexinkError('the data changed during the search; nothing was replaced');
    const { offset, inserted } = replaceHits(document, this.sites, this.data, this.overwrites);
    if (this.isCutShort) editor.notify('the data was cut short at the end, to keep the size', 'warning');
    return offset + inserted;
  }
}

export async function replaceAll(context: Context, args: ReplaceArguments): Promise<void> {
  const data = parseMaskedData(args.data);
  const search = await beginSearch(context, args);
  const replacing = new Replacing(context, padded(data, args, search), args.overwrite);
  replacing.check(search);
  for await (const [hits, { range }] of hitsOf(context, search, args.overwrite ? data.value.length : 1)) {
    replacing.add(hits, range.end);
  }
  const { count } = replacing.sites;
  if (count === 0) throw notFound(search);
  if (search.backward) replacing.sites.reverse();
  replacing.apply();
  context.editor.notify(`Replaced ${counted(count, 'hit')} of ${whatOf(args)}`);
}

/** Replaces the hit that `find` would select, and leaves the caret where the search goes on. */
export async function replaceOne(context: Context, args: ReplaceArguments): Promise<void> {
  const { view, document } = context;
  const data = parseMaskedData(args.data);

  const search = await beginSearch(context, args);

  const replacing = new Replacing(context, padded(data, args, search), args.overwrite);
  replacing.check(search);
  const hit = await nearestHit(context, search, originOf(view, search));
  const [query] = queriesOf(search, document, hit);
  replacing.add(
    { base: hit.start, starts: Uint32Array.of(0), lengths: Number(lengthOf(hit)) },
    query!.range.end,
  );
  const address = document.addresses.toAddress(hit.start);
  const end = replacing.apply();
  context.editor.notify(`Replaced ${whatOf(args)} at ${inHex(address)}`);
  const next = search.backward ? hit.start : args.overwrite && end < hit.end ? hit.end : end;
  showHit(view, { start: next, end: next }, search.inSelection);
}
