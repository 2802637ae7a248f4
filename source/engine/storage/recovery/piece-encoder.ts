import { rangeAt } from '../../base/range.js';
import { GenerationSnapshot } from '../../document/generation-snapshot.js';
import type { Origin, Piece, Recipe } from '../../document/pieces/piece.js';
import type { Rope } from '../../document/rope.js';
import type { CopyQueue } from './copy-queue.js';
import { BASE, COPIES, type LoggedOrigin, type LoggedPiece } from './log-format.js';
import { REVIVERS } from './revivers.js';

/** Encodes ropes for one log, defining each origin once. */
export class PieceEncoder {
  private origins: LoggedOrigin[] = [];
  private blobs: Uint8Array[] = [];
  private readonly numbers = new WeakMap<Origin, number>();
  private readonly recipes = new WeakMap<Origin, Recipe | undefined>();
  private nextNumber = COPIES + 1;

  constructor(
    base: Origin,
    private readonly copies: CopyQueue,
  ) {
    this.numbers.set(base, BASE);
  }

  encode(rope: Rope): LoggedPiece[] {
    const pieces = this.piecesOf(rope);
    this.define(pieces);
    return pieces.map((piece) => this.encodePiece(piece));
  }

  /** The origins defined since the last call, inputs first. */
  takeDefinitions(): { origins: LoggedOrigin[]; blobs: Uint8Array[] } {
    const { origins, blobs } = this;
    [this.origins, this.blobs] = [[], []];
    return { origins, blobs };
  }

  private recipeOf(origin: Origin): Recipe | undefined {
    if (!this.recipes.has(origin)) {
      const recipe = origin.recipe?.();
      this.recipes.set(origin, recipe && REVIVERS.has(recipe.kind) ? recipe : undefined);
    }
    return this.recipes.get(origin);
  }

  /**
   * Splits origins that have no recipe into their parts, so that only the bytes in which an older generation
   * differs are copied.
   */
  private piecesOf(rope: Rope): Piece[] {
    const pieces: Piece[] = [];
    const ahead = [...rope.pieces()].reverse().map((piece) => ({ piece, isFinest: false }));
    for (let next = ahead.pop(); next; next = ahead.pop()) {
      const { origin, start, length } = next.piece;
      if (next.isFinest || !origin.parts || this.numbers.has(origin) || this.recipeOf(origin)) {
        pieces.push(next.piece);
        continue;
      }
      for (const piece of [...origin.parts(rangeAt(start, length))].reverse())
        ahead.push({ piece, isFinest: piece.origin === origin });
    }
    return pieces;
  }

  /**
   * Defines the origins of these pieces, inputs first. It does not recurse, since operations may be nested
   * thousands deep.
   */
  private define(pieces: readonly Piece[]): void {
    const stack: { readonly origin: Origin; inputs?: Piece[][] }[] = pieces.map(({ origin }) => ({ origin }));
    for (let top = stack.pop(); top; top = stack.pop()) {
      const recipe = this.numbers.has(top.origin) ? undefined : this.recipeOf(top.origin);
      if (!recipe) continue;
      if (!top.inputs) {
        top.inputs = recipe.inputs.map((input) => this.piecesOf(input));
        stack.push(top);
        for (const { origin } of top.inputs.flat()) stack.push({ origin });
        continue;
      }
      const { kind, settings, blobs } = recipe;
      const inputs = top.inputs.map((input) => input.map((piece) => this.encodePiece(piece)));
      this.origins.push({ kind, settings, blobs: blobs.map(({ length }) => length), inputs });
      for (const blob of blobs) this.blobs.push(blob);
      this.numbers.set(top.origin, this.nextNumber++);
    }
  }

  private encodePiece(piece: Piece): LoggedPiece {
    const number = this.numbers.get(piece.origin);
    const start = number === undefined ? this.copies.add(GenerationSnapshot.of(piece)) : piece.start;
    return [number ?? COPIES, String(start), String(piece.length)];
  }
}
