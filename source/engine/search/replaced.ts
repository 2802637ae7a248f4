import { UnreadableError } from '../base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../base/maybe-promise.js';
import { clamp, type Range } from '../base/range.js';
import type { Origin, Piece, Recipe } from '../document/pieces/piece.js';
import type { Rope } from '../document/rope.js';
import type { MaskedBytes } from './pattern.js';
import { endOf, firstReaching, Sites, SitesChange } from './sites.js';

/** Short stretches are read together with the hits between them, up to this much at a time. */
const READ_LIMIT = 1024 * 1024;

/** A buffer that no read is using. Fresh memory for each read costs more than the reading. */
let spare: Buffer | undefined;

/** Output bytes that have one source: the input, or the replacement of one site. */
interface Stretch {
  readonly at: number;
  readonly length: number;
  /** Where the input bytes lie that it passes on, or that it may keep bits of. */
  readonly from: number;
  /** Where in the replacement it starts. Absent between sites. */
  readonly phase?: number;
}

export const keepsBits = ({ mask }: MaskedBytes): boolean => mask.some((bits) => bits !== 0xff);

const bytesOf = (array: Float64Array | Uint32Array): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/**
 * A rope, from its first site to its last, with every site replaced. It is one piece however many sites
 * there are. Bits outside the replacement's mask keep the value that the input has there.
 */
export class Replaced implements Origin {
  readonly size: bigint;
  private readonly keepsBits: boolean;

  constructor(
    private readonly input: Rope,
    private readonly sites: Sites,
    private readonly replacement: MaskedBytes,
  ) {
    this.size = BigInt(endOf(sites.after, sites.after.count - 1));
    this.keepsBits = keepsBits(replacement);
  }

  read(offset: bigint, target: Uint8Array): MaybePromise<void> {
    const start = Number(offset);
    for (let done = 0; done < target.length;) {
      const part = target.subarray(done, this.reachOfOneRead(start + done, start + target.length) - start);
      const pending = this.readPart(start + done, part);
      done += part.length;
      if (pending) return pending.then(() => this.read(offset + BigInt(done), target.subarray(done)));
    }
    return undefined;
  }

  *parts({ start, end }: Range): Generator<Piece> {
    for (const { at, length, from, phase } of this.stretches(Number(start), Number(end))) {
      if (phase === undefined) yield* this.input.pieces({ start: BigInt(from), end: BigInt(from + length) });
      else yield { origin: this, start: BigInt(at), length: BigInt(length) };
    }
  }

  recipe(): Recipe {
    const { starts, lengths, newLength } = this.sites;
    const { value, mask } = this.replacement;
    const isUniform = typeof lengths === 'number';
    return {
      kind: 'replaced',
      settings: { length: isUniform ? lengths : 0, keepsSize: newLength === undefined },
      blobs: [value, mask, bytesOf(starts), ...(isUniform ? [] : [bytesOf(lengths)])],
      inputs: [this.input],
    };
  }

  static revive({ settings, blobs, inputs }: Recipe): Replaced {
    // Copies, because a typed array must start at a multiple of its element's size.
    const [value, mask, starts, lengths] = blobs.map((blob) => new Uint8Array(blob));
    const sites = new Sites(
      new Float64Array(starts!.buffer),
      lengths ? new Uint32Array(lengths.buffer) : Number(settings.length),
      settings.keepsSize ? undefined : value!.length,
    );
    return new Replaced(inputs[0]!, sites, { value: value!, mask: mask! });
  }

  /** The input offset beneath the start or the end of some output. It never passes the end of its site. */
  private inputOffset(offset: number, edge: 'start' | 'end'): number {
    const { before, after } = this.sites;
    const index = firstReaching(after, edge === 'start' ? offset + 1 : offset);
    return before.start(index) + Math.min(offset - after.start(index), before.length(index));
  }

  /** Where long hits were removed, a little output can span a great deal of input. */
  private reachOfOneRead(start: number, end: number): number {
    const from = this.inputOffset(start, 'start');
    while (this.inputOffset(end, 'end') - from > READ_LIMIT) end = Math.floor((start + end) / 2);
    return end;
  }

  private readPart(start: number, target: Uint8Array): MaybePromise<void> {
    const end = start + target.length;
    const from = this.inputOffset(start, 'start');
    const buffer = spare ?? Buffer.allocUnsafeSlow(READ_LIMIT);
    const source = buffer.subarray(0, this.inputOffset(end, 'end') - from);
    spare = undefined;
    const finish = (): void => {
      this.assemble(start, target, from, source);
      spare = buffer;
    };
    return tryCatch(
      () => andThen(this.input.read(BigInt(from), source), finish),
      (error) => {
        throw error instanceof UnreadableError ? this.restate(error, start, end) : error;
      },
    );
  }

  private assemble(start: number, target: Uint8Array, sourceStart: number, source: Uint8Array): void {
    const { value, mask } = this.replacement;
    for (const { at, length, from, phase } of this.stretches(start, start + target.length)) {
      const [to, old] = [at - start, from - sourceStart];
      if (phase === undefined) target.set(source.subarray(old, old + length), to);
      else {
        for (let index = 0; index < length; index++) {
          const kept = this.keepsBits ? (source[old + index] ?? 0) & ~mask[phase + index]! : 0;
          target[to + index] = value[phase + index]! | kept;
        }
      }
    }
  }

  private *stretches(start: number, end: number): Generator<Stretch> {
    const { before, after } = this.sites;
    for (let at = start, index = firstReaching(after, start + 1); at < end; index++) {
      const siteStart = after.start(index);
      const shift = before.start(index) - siteStart;
      const gapEnd = Math.min(siteStart, end);
      if (at < gapEnd) yield { at, length: gapEnd - at, from: at + shift };
      at = Math.max(at, gapEnd);
      const siteEnd = Math.min(endOf(after, index), end);
      if (at < siteEnd) yield { at, length: siteEnd - at, from: at + shift, phase: at - siteStart };
      at = siteEnd;
    }
  }

  private restate(error: UnreadableError, start: number, end: number): UnreadableError {
    const change = new SitesChange(0n, this.sites.before, this.sites.after);
    const first = clamp(change.map(error.range.start, 'after'), BigInt(start), BigInt(end - 1));
    return error.withRange({
      start: first,
      end: clamp(change.map(error.range.end, 'after'), first + 1n, this.size),
    });
  }
}
