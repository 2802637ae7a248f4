import type { Context } from '../core/command.js';

export interface MotionRequest {
  readonly context: Context;
  /** Undefined if none was typed. */
  readonly given: number | undefined;
  /** 1 if none was typed. */
  readonly count: number;
  /** A byte in hex, the name of a mark, or a pattern. */
  readonly argument: string | undefined;
  readonly purpose: 'move' | 'change' | 'operate';
}

export interface Target {
  readonly offset: bigint;
  /** Whether an operator takes the byte at the far end too, or whole rows. */
  readonly reach: 'exclusive' | 'inclusive' | 'rows';
  /** The other end, for a word around the caret. */
  readonly from?: bigint;
  /** It goes into the jump list. */
  readonly isJump?: boolean;
  /** The column for up and down to aim at from here. */
  readonly aim?: bigint | 'end';
  /** It could not go all the way: the caret moves, but no operator acts. */
  readonly fellShort?: boolean;
}

/** Undefined if there is nowhere to go, where vim would beep. */
export type Motion = (request: MotionRequest) => Target | undefined | Promise<Target | undefined>;
