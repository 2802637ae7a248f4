import { expectedChecksum, holdsValue, rangeBetween } from '../templates/checksum-field.js';
import { resolveDecoding } from '../templates/decoding/compressed.js';
import type { LeafField } from '../templates/fields/leaf-field.js';
import { reasonOf } from '../templates/interruptions.js';
import { holds } from '../templates/language/expression.js';

/** How many bytes of one file are summed. */
const ALLOWANCE = 32 * 1024 * 1024;
/** What a byte counts for if it must be decoded, and what the shortest checksum does. */
const DECODED_COST = 128;
const LEAST_COST = ALLOWANCE / 64;
/** After so many wrong ones, with none right, the rest are not waited for. */
const HOPELESS = 8;

/** Verifies as many of a file's checksums as can be had cheaply. */
export class ChecksumSample {
  right = 0;
  wrong = 0;
  private left = ALLOWANCE;

  get isHopeless(): boolean {
    return this.right === 0 && this.wrong >= HOPELESS;
  }

  /** One alone may well come of an edit. */
  get areAllWrong(): boolean {
    return this.right === 0 && this.wrong > 1;
  }

  /** Changes nothing if it is suspended. */
  take(field: LeafField): void {
    if (this.left < LEAST_COST) return;
    const { from, to, decoding, condition } = field.spec.checksum!;
    const scope = field.scope(true);
    try {
      if (condition && !holds(condition, scope)) return;
      const [start, end] = rangeBetween(from, to, scope);
      const cost = (end - start) * (decoding && resolveDecoding(decoding, scope) ? DECODED_COST : 1);
      if (cost > this.left) return;
      if (holdsValue(field, expectedChecksum(field)!.value)) this.right++;
      else this.wrong++;
      this.left -= Math.max(cost, LEAST_COST);
    } catch (error) {
      reasonOf(error);
      this.wrong++;
      this.left -= LEAST_COST;
    }
  }
}
