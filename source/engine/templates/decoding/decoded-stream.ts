// Decoded bytes as a stream for fields to lie in. All but the shortest wait in a temporary file.
import { HexinkError } from '../../base/errors.js';
import { memoize } from '../../base/memoize.js';
import { formatSize } from '../../base/text/format.js';
import type { Take } from '../../compression/decoder.js';
import { Rope } from '../../document/rope.js';
import { Spool } from '../../storage/sources/spool.js';
import type { Field } from '../model/field.js';
import { moved } from '../model/place.js';
import { Stream } from '../model/stream.js';
import { DataMismatch } from '../interruptions.js';
import type { Decoding } from '../language/spec.js';
import { DECODED_STREAM_LIMIT, keptLimit } from '../limits.js';
import { Reader } from '../model/reader.js';
import { RecentMap } from '../recent-map.js';
import type { FieldTree } from '../tree.js';
import { decodeAtOnce, decoderFor, keyOf, limited, resolveDecoding, type StreamKind } from './compressed.js';
import { whenLoaded } from './when-loaded.js';

const LONGEST_IN_MEMORY = 16 * 1024;

const spoolOf = memoize<FieldTree, Spool>(() => new Spool());
const recentOf = memoize<FieldTree, RecentMap<string, Reader>>(() => new RecentMap(256));

/** Gathers what one stream decodes to. Others may be adding to the spool meanwhile. */
class Gatherer {
  private closed = Rope.EMPTY;
  private run: { readonly start: bigint; end: bigint } | undefined;
  private size = 0;

  constructor(private readonly tree: FieldTree) {}

  readonly take: Take = (bytes) => {
    const { tree } = this;
    if ((this.size += bytes.length) > DECODED_STREAM_LIMIT)
      throw new HexinkError(
        `it decodes to more than the limit of ${formatSize(BigInt(DECODED_STREAM_LIMIT))}`,
      );
    if (this.size <= LONGEST_IN_MEMORY)
      return void (this.closed = this.closed.concat(Rope.of(Uint8Array.from(bytes))));
    const [spool, limit] = [spoolOf(tree), BigInt(keptLimit(tree.size))];
    if (spool.size + BigInt(bytes.length) > limit)
      throw new HexinkError(
        `the decoded streams pass the limit of ${formatSize(limit)} for data of this size`,
      );
    if (this.run?.end !== spool.size)
      [this.closed, this.run] = [this.content, { start: spool.size, end: spool.size }];
    spool.append(bytes);
    this.run.end = spool.size;
  };

  get content(): Rope {
    const { run, closed } = this;
    return run ? closed.concat(Rope.over(spoolOf(this.tree), run.start, run.end - run.start)) : closed;
  }
}

function decompress(tree: FieldTree, { reader, start, end }: Stream, kind: StreamKind, key: string): Rope {
  const decoder = decoderFor(kind);
  const gatherer = new Gatherer(tree);
  if (decodeAtOnce(tree, reader, start, end, kind, gatherer.take) !== undefined) return gatherer.content;
  return tree.computed(key, async (job) => {
    await decoder.decode(reader.slice(start, end), limited(tree, gatherer.take), job, kind);
    return gatherer.content;
  });
}

function decode(tree: FieldTree, stored: Stream, kind: StreamKind, key: string): Rope {
  const { codec, properties } = kind;
  if (codec !== 'xor' && codec !== 'rotl') return decompress(tree, stored, kind, key);
  if (!properties?.length) throw new DataMismatch(`the key for ${codec} is empty`);
  const { transformed } = whenLoaded('bytewise', () => import('./bytewise.js'));
  return transformed(stored.reader.slice(stored.start, stored.end), codec, properties);
}

/** `stored` is what `field` holds before it is decoded. */
export function decodedStream(field: Field, stored: Stream, decoding: Decoding): Stream {
  const { tree, place } = field;
  // Kaitai reads the bytes before it works out their key.
  const kind = resolveDecoding(
    decoding,
    field.spec.isSubstream ? moved(place, field.next, place.limit) : place,
  );
  if (!kind) return stored;
  const key = `decoded ${keyOf(kind)} ${tree.serialOf(stored.reader)} ${stored.start} ${stored.end}`;
  let reader = recentOf(tree).get(key);
  if (!reader) recentOf(tree).set(key, (reader = new Reader(decode(tree, stored, kind, key))));
  return new Stream(reader, 0, reader.size, field);
}
