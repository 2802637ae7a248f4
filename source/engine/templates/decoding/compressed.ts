// Running a decoder over bytes of a tree: at once if they are few, and else in the background.
import { HexinkError } from '../../base/errors.js';
import { memoize } from '../../base/memoize.js';
import { formatSize, quoted } from '../../base/text/format.js';
import { CODECS } from '../../compression/codecs.js';
import { DamagedStream, type Decoder, type StreamSettings, type Take } from '../../compression/decoder.js';
import type { Extent } from '../fields/measure.js';
import type { Place } from '../model/place.js';
import { DataMismatch, reasonOf } from '../interruptions.js';
import { amountOf } from '../language/expression.js';
import type { LeafType } from '../language/leaf-types.js';
import { toPlain } from '../language/operators.js';
import type { Scope } from '../language/scope.js';
import type { Decoding, FieldSpec } from '../language/spec.js';
import { ByteString } from '../model/values.js';
import { decodingLimit } from '../limits.js';
import type { Reader } from '../model/reader.js';
import { RecentMap } from '../recent-map.js';
import type { FieldTree } from '../tree.js';
import { whenLoaded } from './when-loaded.js';

/** So many bytes are decoded without letting a key in. */
const SHORT_STREAM = 64 * 1024;
const CLEAR_OF_THE_END = 16;

/** A codec, with what the data says of this stream. */
export interface StreamKind extends StreamSettings {
  readonly codec: string;
}

export function hexToBytes(digits: string, noun: string): Buffer {
  const bytes = Buffer.from(digits, 'hex');
  if (2 * bytes.length === digits.length) return bytes;
  throw new DataMismatch(`${noun}, ${quoted(digits)}, is not hex`);
}

/** Undefined if nothing is to be decoded. */
export function resolveDecoding({ codec, properties, size }: Decoding, scope: Scope): StreamKind | undefined {
  const name = String(toPlain(codec.evaluate(scope)));
  if (name === 'none') return undefined;
  const given = properties?.evaluate(scope);
  return {
    codec: name,
    properties:
      given instanceof ByteString
        ? given.whole()
        : properties && hexToBytes(String(toPlain(given!)), 'the properties of the stream'),
    size: size && amountOf(size, scope, 'decoded size'),
  };
}

/** For a field whose type is a codec. Its `decode` may say more of the stream. */
export function kindOfStream({ decoding }: FieldSpec, { name }: LeafType, scope: Scope): StreamKind {
  return (decoding && resolveDecoding(decoding, scope)) ?? { codec: name };
}

export function keyOf({ codec, properties, size }: StreamKind): string {
  return (properties ?? size) === undefined ? codec : `${codec} ${size} ${properties?.join()}`;
}

export function decoderFor({ codec }: StreamKind): Decoder {
  const load = CODECS.get(codec);
  if (!load) throw new DataMismatch(`there is no codec ${quoted(codec)}`);
  return whenLoaded(codec, load);
}

/** Counts what is decoded against the limit of the tree. */
export function limited(tree: FieldTree, take: Take): Take {
  const limit = decodingLimit(tree.size);
  return (bytes) => {
    if ((tree.bytesDecoded += bytes.length) > limit)
      throw new HexinkError(
        `decoding passes the limit of ${formatSize(BigInt(limit))} for data of this size`,
      );
    tree.onDecoded?.(bytes);
    tree.countBytes(bytes.length);
    take(bytes);
  };
}

/** The length of the stream, or undefined if it has to be decoded in the background. */
export function decodeAtOnce(
  tree: FieldTree,
  reader: Reader,
  from: number,
  to: number,
  kind: StreamKind,
  take: Take,
): number | undefined {
  const decoder = decoderFor(kind);
  if (to - from > SHORT_STREAM || !decoder.decodeAtOnce) return undefined;
  const input = reader.bytes(from, to - from);
  try {
    return decoder.decodeAtOnce(input, limited(tree, take), kind);
  } catch (error) {
    throw error instanceof HexinkError ? new DataMismatch(error.message) : error;
  }
}

/** Most streams are short, and end within the first bytes that are tried. Undefined for any other, and for damage. */
function measureAtOnce({ tree, stream, offset }: Place, kind: StreamKind, limit: number): Extent | undefined {
  for (const length of [SHORT_STREAM / 8, SHORT_STREAM]) {
    const to = Math.min(limit, offset + length);
    try {
      const size = decodeAtOnce(tree, stream.reader, offset, to, kind, () => {});
      // A stream that does not mark its end would seem to end with what it was given.
      if (size !== undefined && (to === limit || offset + size + CLEAR_OF_THE_END < to)) return { size };
    } catch (error) {
      reasonOf(error);
    }
    if (to === limit) break;
  }
  return undefined;
}

const extentsOf = memoize<FieldTree, RecentMap<string, Extent>>(() => new RecentMap(16_384));

/** As many bytes as the stream at a place turns out to take. A damaged one takes all that there are. */
export function measureStream(place: Place, kind: StreamKind, limit: number = place.limit): Extent {
  const { tree, stream, offset } = place;
  const decoder = decoderFor(kind);
  const key = `extent ${keyOf(kind)} ${tree.serialOf(stream.reader)} ${offset} ${limit}`;
  const known =
    extentsOf(tree).get(key) ?? (tree.hasStarted(key) ? undefined : measureAtOnce(place, kind, limit));
  if (known) {
    extentsOf(tree).set(key, known);
    return known;
  }
  return tree.computed(key, async (job) => {
    const input = stream.reader.slice(offset, limit);
    try {
      return {
        size: await decoder.decode(
          input,
          limited(tree, () => {}),
          job,
          kind,
        ),
      };
    } catch (error) {
      if (error instanceof DamagedStream) return { size: limit - offset, problem: error.message };
      throw error;
    }
  });
}
