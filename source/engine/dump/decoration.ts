import type { Mark } from '../base/mark.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import { intersect, lengthOf, type Range } from '../base/range.js';

export interface DumpMark extends Mark {
  /** The two characters that stand round its bytes. */
  readonly brackets?: string;
  /** Printed beside the row where it starts. */
  readonly caption?: string;
  /** Its caption gives way to others. */
  readonly isMinor?: boolean;
  /** Its bytes are left blank. */
  readonly hides?: boolean;
}

/** The marks that touch a range, the lowest first. One that is hidden, and has no end in it, may be left out. */
export type MarkFinder = (range: Range) => MaybePromise<Iterable<DumpMark>>;

/** The topmost mark at each position. It goes from the top down, and so sets each position once. */
function topmostMarks(marks: readonly DumpMark[], stretch: Range): (DumpMark | undefined)[] {
  const length = Number(lengthOf(stretch));
  const top = new Array<DumpMark | undefined>(length);
  // For each position that is set, how far on to look for one that is not. Each search shortens the way.
  const jumps = new Int32Array(length + 1);
  const nextFree = (at: number): number => {
    while (jumps[at]! > 0) at += jumps[at]! += jumps[at + jumps[at]!]!;
    return at;
  };
  for (const mark of marks.toReversed()) {
    const part = intersect(mark.range, stretch)!;
    const end = Number(part.end - stretch.start);
    for (let at = nextFree(Number(part.start - stretch.start)); at < end; at = nextFree(at + 1)) {
      top[at] = mark;
      jumps[at] = 1;
    }
  }
  return top;
}

/** What marks do to a stretch of rows. Positions count from the start of the stretch. */
export class Decoration {
  readonly opening = new Map<number, string>();
  readonly closing = new Map<number, string>();
  /** By row. */
  readonly captioned = new Map<number, DumpMark[]>();
  /** 1 for each row in which a mark starts or ends. */
  private edges: Uint8Array | undefined;
  /** The marks that colour or hide bytes. */
  private readonly styling: DumpMark[] = [];
  private topmost: (DumpMark | undefined)[] | undefined;

  constructor(
    private readonly stretch: Range,
    private readonly width: number,
    marks: Iterable<DumpMark>,
    colored: boolean,
  ) {
    const all = [...marks];
    for (const mark of all) this.add(mark, colored);
    // Of two brackets at one place, that of the longer mark stands outside.
    const bracketed = all.filter((mark) => mark.brackets);
    bracketed.sort((a, b) => Number(lengthOf(b.range) - lengthOf(a.range)));
    for (const mark of bracketed) this.addBrackets(mark);
  }

  get stylesBytes(): boolean {
    return this.styling.length > 0;
  }

  /** The topmost mark that shows at each position; undefined if none shows anywhere. */
  get top(): readonly (DumpMark | undefined)[] | undefined {
    return this.stylesBytes ? (this.topmost ??= topmostMarks(this.styling, this.stretch)) : undefined;
  }

  /** The first row from `row` on in which a mark starts or ends, or else `limit`. */
  nextEdge(row: number, limit: number): number {
    const found = this.edges?.indexOf(1, row) ?? -1;
    return found < 0 ? limit : Math.min(found, limit);
  }

  private add(mark: DumpMark, colored: boolean): void {
    const { stretch, width } = this;
    const part = intersect(mark.range, stretch);
    if (!part) return;
    const length = Number(lengthOf(stretch));
    const [from, to] = [Number(part.start - stretch.start), Number(part.end - stretch.start)];
    if (mark.hides || (colored && (mark.background ?? mark.foreground))) this.styling.push(mark);
    this.edges ??= new Uint8Array(Math.ceil(length / width));
    if (part.end === mark.range.end) this.edges[Math.floor((to - 1) / width)] = 1;
    if (part.start !== mark.range.start) return;
    const row = Math.floor(from / width);
    this.edges[row] = 1;
    if (!mark.caption) return;
    if (!this.captioned.has(row)) this.captioned.set(row, []);
    this.captioned.get(row)!.push(mark);
  }

  private addBrackets({ range, brackets }: DumpMark): void {
    const [open, close] = [brackets![0]!, brackets![1]!];
    const [first, last] = [
      Number(range.start - this.stretch.start),
      Number(range.end - 1n - this.stretch.start),
    ];
    const [before, after] = [this.opening.get(first) ?? '', this.closing.get(last) ?? ''];
    if (!before.includes(open)) this.opening.set(first, before + open);
    if (!after.includes(close)) this.closing.set(last, close + after);
  }
}
