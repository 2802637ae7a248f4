// The checksum of some bytes of a tree, or of what they decode to.
import { memoize } from '../../base/memoize.js';
import type { Checksum } from '../../checksums/checksum.js';
import { Rope } from '../../document/rope.js';
import type { ChecksumSpec } from '../language/spec.js';
import type { Reader } from '../model/reader.js';
import { RecentMap } from '../recent-map.js';
import type { FieldTree } from '../tree.js';
import { decodeAtOnce, decoderFor, keyOf, limited, type StreamKind } from './compressed.js';
import { whenLoaded } from './when-loaded.js';

/** So many bytes are summed without letting a key in, and again whenever they are asked for. */
const SHORT_RANGE = 64 * 1024;

export interface SumRequest extends Pick<ChecksumSpec, 'algorithm' | 'maybeSigned'> {
  readonly reader: Reader;
  readonly from: number;
  readonly to: number;
  /** The part of the range that is left out, or taken to hold another byte. */
  readonly hole?: { readonly from: number; readonly to: number; readonly blank: ChecksumSpec['blank'] };
  readonly decoded?: StreamKind;
  readonly littleEndian: boolean;
  readonly seed?: number;
  readonly prefix?: Uint8Array;
}

export interface Sum {
  /** In hex, the most significant first. */
  readonly digits: string;
  /** How many bytes were summed. */
  readonly length: number;
  /** How many of those are negative if taken as signed. Counted only for `maybeSigned`. */
  readonly negatives: number;
  /** How many bytes follow the end of a compressed stream. */
  readonly surplus: number;
}

/** Adds 16-bit words, and each carry back in: the heart of the Internet and PE checksums. */
class OnesComplementSum implements Checksum {
  private total = 0;

  constructor(private isHighByte: boolean) {}

  update(bytes: Uint8Array): void {
    let [even, odd, index] = [0, 0, 0];
    for (; index + 1 < bytes.length; index += 2) {
      even += bytes[index]!;
      odd += bytes[index + 1]!;
    }
    if (index < bytes.length) even += bytes[index]!;
    const total = this.total + (this.isHighByte ? even * 256 + odd : odd * 256 + even);
    this.total = total && (total % 0xffff || 0xffff);
    if (index < bytes.length) this.isHighByte = !this.isHighByte;
  }

  digest(): Buffer {
    return Buffer.from([this.total >> 8, this.total & 0xff]);
  }
}

function startChecksum({ algorithm, littleEndian, seed }: SumRequest): Checksum {
  if (algorithm === 'ones-complement16') return new OnesComplementSum(!littleEndian);
  return whenLoaded('checksums', () => import('../../checksums/checksum.js')).createChecksum(algorithm, seed);
}

class Summing {
  private readonly checksum: Checksum;
  private length = 0;
  private negatives = 0;

  constructor(private readonly request: SumRequest) {
    this.checksum = startChecksum(request);
    if (request.prefix) this.checksum.update(request.prefix);
  }

  take(bytes: Uint8Array): void {
    this.checksum.update(bytes);
    this.length += bytes.length;
    if (this.request.maybeSigned) for (const byte of bytes) this.negatives += byte >> 7;
  }

  finish(surplus: number): Sum {
    return {
      digits: this.checksum.digest().toString('hex'),
      length: this.length,
      negatives: this.negatives,
      surplus,
    };
  }
}

const blanksFor = ({ from, to, blank }: NonNullable<SumRequest['hole']>): Uint8Array =>
  new Uint8Array(blank === 'skip' ? 0 : to - from).fill(blank === 'skip' ? 0 : blank);

function sumShortRange(request: SumRequest): Sum {
  const { reader, from, to, hole } = request;
  const summing = new Summing(request);
  const bytes = reader.bytes(from, to - from);
  if (!hole) summing.take(bytes);
  else
    for (const part of [bytes.subarray(0, hole.from - from), blanksFor(hole), bytes.subarray(hole.to - from)])
      summing.take(part);
  return summing.finish(0);
}

/** An archive gives the sum of a member twice, far apart. These are the plain ones of the document, by their start. */
const decodedSumsOf = memoize<
  FieldTree,
  RecentMap<number, Sum & { readonly to: number; readonly kind: string }>
>(() => new RecentMap(32_768));

function sumShortStream(tree: FieldTree, request: SumRequest, decoded: StreamKind): Sum | undefined {
  const { reader, from, to } = request;
  const summing = new Summing(request);
  const used = decodeAtOnce(tree, reader, from, to, decoded, (bytes) => summing.take(bytes));
  return used === undefined ? undefined : summing.finish(to - from - used);
}

function sumOfDecoded(tree: FieldTree, request: SumRequest, decoded: StreamKind): Sum {
  const { reader, from, to, algorithm, seed, prefix, maybeSigned, littleEndian } = request;
  const isPlain =
    (seed ?? prefix) === undefined && !maybeSigned && littleEndian && reader === tree.stream.reader;
  const kind = algorithm + keyOf(decoded);
  const known = isPlain ? decodedSumsOf(tree).get(from) : undefined;
  if (known?.to === to && known.kind === kind) return known;
  const { digits, length, negatives, surplus } =
    sumShortStream(tree, request, decoded) ?? sumInBackground(tree, request);
  const sum = { digits, length, negatives, surplus, to, kind };
  if (isPlain) decodedSumsOf(tree).set(from, sum);
  return sum;
}

function sumInBackground(tree: FieldTree, request: SumRequest): Sum {
  const { reader, from, to, hole, decoded } = request;
  const key = JSON.stringify({
    ...request,
    reader: tree.serialOf(reader),
    decoded: decoded && keyOf(decoded),
  });
  const decoder = decoded && decoderFor(decoded);
  const summing = new Summing(request);
  return tree.computed(key, async (job) => {
    let content = reader.slice(from, to);
    if (hole)
      content = content.splice(
        BigInt(hole.from - from),
        BigInt(hole.to - hole.from),
        Rope.of(blanksFor(hole)),
      );
    if (decoder) {
      const used = await decoder.decode(
        content,
        limited(tree, (bytes) => summing.take(bytes)),
        job,
        decoded,
      );
      return summing.finish(Number(content.size) - used);
    }
    for await (const chunk of content.chunks(job)) summing.take(chunk);
    return summing.finish(0);
  });
}

export function sumOf(tree: FieldTree, request: SumRequest): Sum {
  const { from, to, hole, decoded } = request;
  if (!decoded && to - from <= SHORT_RANGE) {
    tree.countBytes(to - from);
    return sumShortRange(request);
  }
  return decoded && !hole ? sumOfDecoded(tree, request, decoded) : sumInBackground(tree, request);
}
