import { cellFormatOf } from '../../../commands/core/caret-cell.js';
import { pageSizeOf } from '../../../commands/core/settings.js';
import { byteClass } from '../../../engine/base/byte-class.js';
import { memoize } from '../../../engine/base/memoize.js';
import { intersect, max, type Range } from '../../../engine/base/range.js';
import { codePage } from '../../../engine/base/text/code-page.js';
import { ByteState } from '../../../engine/document/chunk-cache.js';
import { spansOf } from '../../../engine/document/selection.js';
import type { View } from '../../../engine/document/view.js';
import { resolveStyle } from '../cells/line.js';
import { over, styleId, type StyleId } from '../cells/style.js';
import { featuresWith, LAYERS, type Highlight } from '../feature.js';
import type { Theme } from '../themes/theme.js';
import type { Ui } from '../ui.js';
import { forEachChanged } from './changed-bytes.js';

const classStyles = memoize((theme: Theme) =>
  Uint32Array.from({ length: 256 }, (_, byte) => styleId(theme[byteClass(byte)])),
);

/** The bytes of a view's body with their styles, gathered once a frame for both panes. */
export class VisibleBytes {
  /** The cell of the body at which `bytes` begin: more than 0 after a gap, or where `--range` starts in mid-row. */
  readonly first: number;
  readonly bytes: Uint8Array;
  readonly states: Uint8Array | undefined;
  readonly glyphs: Uint32Array;
  readonly styles: Uint32Array;
  /** The style of the space after each byte in the hex pane. */
  readonly gapStyles: Uint32Array;
  /** The style of a number, at the index of its first byte. A highlight on any of its bytes covers it all. */
  readonly cellStyles: Uint32Array;
  readonly hasHighlights: boolean;
  private readonly range: Range;
  /** For each byte the index of its cell's first. Absent unless cells are numbers of several bytes. */
  private readonly cellStarts: Int32Array | undefined;

  constructor(view: View, ui: Ui, first?: number) {
    const { theme, editor } = ui;
    const { document } = view;
    const { start, end } = (this.range = view.visible);
    const page = codePage(editor.settings.codepage);
    const from = max(document.bounds.start, start - BigInt(page.context));
    const [before, length] = [Number(start - from), Number(end - start)];
    const peek = document.content.peek(from, before + length + page.context);
    this.first = first ?? Number(start - view.top);
    this.bytes = peek.bytes.subarray(before, before + length);
    this.states = peek.states?.subarray(before, before + length);
    this.glyphs = page.glyphs(peek.bytes, from).subarray(before, before + length);
    this.styles = new Uint32Array(length);
    this.gapStyles = new Uint32Array(length);

    this.styleByClass(theme);
    const { size, digitsAByte } = cellFormatOf(editor.settings);
    const hasWideNumbers = !digitsAByte && size > 1;
    this.cellStyles = hasWideNumbers ? this.styles.slice() : this.styles;
    this.cellStarts = hasWideNumbers ? this.styleNumbers(size, view.columns, theme) : undefined;
    this.markPageEnds(pageSizeOf(document, editor.settings), view.columns, styleId(theme.divider));
    const highlights = gatherHighlights(view, ui);
    this.hasHighlights = highlights.length > 0;
    for (const layer of LAYERS) {
      // An edit must show through a template's colours.
      if (layer === 'tag')
        forEachChanged(document, this.range, (a, b) => this.tint(a, b, styleId(theme.changed), false));
      for (const highlight of highlights) if (highlight.layer === layer) this.highlight(highlight, theme);
    }
  }

  private styleByClass(theme: Theme): void {
    const { bytes, states, styles } = this;
    const table = classStyles(theme);
    for (let index = 0; index < bytes.length; index++) styles[index] = table[bytes[index]!]!;
    states?.forEach((state, index) => {
      if (state) styles[index] = styleId(state === ByteState.unreadable ? theme.unreadable : theme.pending);
    });
  }

  /** A number has no class, but one whose bytes are all 0 or all 0xFF looks as they do. Gives `cellStarts`. */
  private styleNumbers(size: number, columns: number, theme: Theme): Int32Array {
    const { bytes, states, styles, cellStyles, first } = this;
    const usual = styleId(theme.high);
    const starts = new Int32Array(bytes.length);
    for (let index = 0; index < bytes.length; index++) {
      const start = (starts[index] = Math.max(0, index - (((first + index) % columns) % size)));
      const byte = bytes[index]!;
      if (byte !== bytes[start] || (byte !== 0 && byte !== 0xff)) cellStyles[start] = usual;
    }
    states?.forEach((state, index) => state && (cellStyles[starts[index]!] = styles[index]!));
    return starts;
  }

  /** A divider is a line under the last row's worth of each page, so it takes no row of its own. */
  private markPageEnds(pageSize: bigint, columns: number, style: StyleId): void {
    if (pageSize === 0n) return;
    const { start, end } = this.range;
    const reach = pageSize < columns ? 1 : columns;
    for (let edge = start - (start % pageSize) + pageSize; edge < end + BigInt(reach); edge += pageSize) {
      const index = Number(edge - start);
      this.tint(Math.max(0, index - reach), Math.min(index, this.bytes.length), style, true);
    }
  }

  private highlight({ range, style }: Highlight, theme: Theme): void {
    const part = intersect(range, this.range);
    const { start } = this.range;
    if (part)
      this.tint(Number(part.start - start), Number(part.end - start), resolveStyle(style, theme), true);
  }

  private tint(from: number, to: number, style: StyleId, withGaps: boolean): void {
    const { styles, gapStyles } = this;
    for (let index = from; index < to; index++) {
      styles[index] = over(styles[index]!, style);
      if (withGaps && index + 1 < to) gapStyles[index] = over(gapStyles[index]!, style);
    }
    const { cellStarts, cellStyles } = this;
    for (let index = from; cellStarts && index < to; index++) {
      const start = cellStarts[index]!;
      if (index === from || index === start) cellStyles[start] = over(cellStyles[start]!, style);
    }
  }
}

export function gatherHighlights(view: View, ui: Ui): Highlight[] {
  const highlights: Highlight[] = [];
  for (const feature of featuresWith(ui, 'highlights')) highlights.push(...feature.highlights(view, ui));
  for (const range of view.selection ? spansOf(view.selection, view.visible) : []) {
    highlights.push({ range, layer: 'selection', style: 'selection' });
  }
  return highlights;
}
