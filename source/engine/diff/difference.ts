// A comparison reads every byte, so its offsets are numbers: it refuses sides of more than 2^53 bytes.

export type Side = 'a' | 'b';

/** A place in each of the two sides. */
export type Point = Readonly<Record<Side, number>>;

/** A stretch of A that became a stretch of B. Either may be empty. */
export interface Difference {
  readonly aStart: number;
  readonly aEnd: number;
  readonly bStart: number;
  readonly bEnd: number;
}

/** Bytes that are equal in both sides from this point on. Its diagonal is `b - a`. */
export interface Match extends Point {
  readonly length: number;
}

export const otherSide = (side: Side): Side => (side === 'a' ? 'b' : 'a');

export const startOn = (difference: Difference, side: Side): number =>
  side === 'a' ? difference.aStart : difference.bStart;
export const endOn = (difference: Difference, side: Side): number =>
  side === 'a' ? difference.aEnd : difference.bEnd;
export const lengthOn = (difference: Difference, side: Side): number =>
  endOn(difference, side) - startOn(difference, side);

export const shorterLength = (difference: Difference): number =>
  Math.min(lengthOn(difference, 'a'), lengthOn(difference, 'b'));
export const longerLength = (difference: Difference): number =>
  Math.max(lengthOn(difference, 'a'), lengthOn(difference, 'b'));

/** How far it moves the bytes that follow. */
export const shiftOf = (difference: Difference): number =>
  lengthOn(difference, 'b') - lengthOn(difference, 'a');

export function between(from: Point, to: Point): Difference {
  return { aStart: from.a, aEnd: to.a, bStart: from.b, bEnd: to.b };
}
