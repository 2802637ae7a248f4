// This file brings in pdf-lib, so import it only on demand.
import { deflateSync } from 'node:zlib';
import { PageSizes, PDFDocument, PDFName, StandardFonts, type PDFFont } from 'pdf-lib';
import { channelsOf } from '../base/color.js';
import type { Sink } from '../base/io/sink.js';
import { textColorOf } from '../base/mark.js';
import { cellWidth, escapeControls } from '../base/text/terminal-text.js';
import { type Paper, type Span } from '../dump/paper.js';
import { BYTE_COLORS } from './byte-colors.js';
import { checkPdfPages, type PaperSize } from './pdf-limits.js';

export interface PdfOptions {
  readonly title: string;
  readonly size: PaperSize;
  /** The lines of a full page, with its heading. */
  readonly lines: number;
  readonly warn: (message: string) => void;
}

const MARGIN = 40;
const LARGEST_FONT = 10;
/** Courier's advance, and the least and most distance between lines, as shares of the font size. */
const [ADVANCE, TIGHT, LOOSE] = [0.6, 1.15, 1.4];
/** A page with longer lines than this lies on its side. */
const UPRIGHT_COLUMNS = 140;

const number = (value: number): string => String(Math.round(value * 100) / 100);

class PdfPaper implements Paper {
  readonly colored = true;
  /** The lines of the page in hand, with their text in the font's own codes. */
  private lines: Span[][] = [];
  private readonly codes = new Map<string, string>();
  private readonly fills = new Map<string, string>();
  private readonly known: ReadonlySet<number>;
  private firstMissing: string | undefined;

  constructor(
    private readonly pdf: PDFDocument,
    private readonly fonts: readonly [regular: PDFFont, bold: PDFFont],
    private readonly sink: Sink,
    private readonly options: PdfOptions,
  ) {
    this.known = new Set(fonts[0].getCharacterSet());
  }

  line(spans: readonly Span[]): void {
    const encode = (text: string): string => text.replace(/[^ -~]/gu, (character) => this.codeOf(character));
    this.lines.push(spans.map(({ text, tone, mark }) => ({ text: encode(text), tone, mark })));
  }

  flush(): void {}

  turnPage(): void {
    const { pdf, lines, fonts } = this;
    checkPdfPages(BigInt(pdf.getPageCount() + 1));
    const columns = Math.max(...lines.map((line) => line.reduce((sum, { text }) => sum + text.length, 0)));
    const [short, long] = this.options.size === 'letter' ? PageSizes.Letter : PageSizes.A4;
    const [width, height] = columns > UPRIGHT_COLUMNS ? [long, short] : [short, long];
    const page = pdf.addPage([width, height]);
    for (const [index, font] of fonts.entries())
      page.node.setFontDictionary(PDFName.of(`F${index}`), font.ref);
    // pdf-lib's drawing calls keep every operator as an object until the end; compressed text is far smaller.
    const content = deflateSync(Buffer.from(this.draw(width, height, columns), 'latin1'), { level: 3 });
    const stream = pdf.context.stream(Uint8Array.from(content), { Filter: 'FlateDecode' });
    page.node.addContentStream(pdf.context.register(stream));
    this.lines = [];
  }

  async finish(): Promise<void> {
    this.turnPage();
    this.sink(await this.pdf.save({ useObjectStreams: false }));
    if (this.firstMissing) {
      this.options.warn(
        `the PDF's font lacks characters such as "${this.firstMissing}" and shows ?; HTML has them all`,
      );
    }
  }

  private codeOf(character: string): string {
    let code = this.codes.get(character);
    if (code !== undefined) return code;
    if (this.known.has(character.codePointAt(0)!)) {
      code = String.fromCharCode(...this.fonts[0].encodeText(character).asBytes());
    } else {
      code = '?'.repeat(cellWidth(character.codePointAt(0)!));
      this.firstMissing ??= character;
    }
    this.codes.set(character, code);
    return code;
  }

  private fill(color: string): string {
    if (!this.fills.has(color)) {
      const shares = channelsOf(color).map((channel) => number(channel / 255));
      this.fills.set(color, `${shares.join(' ')} rg`);
    }
    return this.fills.get(color)!;
  }

  private draw(width: number, height: number, columns: number): string {
    const room = (height - 2 * MARGIN) / this.options.lines;
    const size = Math.min(LARGEST_FONT, (width - 2 * MARGIN) / (columns * ADVANCE), room / TIGHT);
    const [cell, leading, top] = [size * ADVANCE, Math.min(room, size * LOOSE), height - MARGIN];
    let boxes = '';
    let text = `BT ${leading.toFixed(4)} TL ${MARGIN} ${number(top - leading / 2 - size / 4)} Td\n`;
    let [font, color] = [-1, ''];
    for (const [row, line] of this.lines.entries()) {
      let column = 0;
      for (const { text: characters, tone, mark } of line) {
        if (mark?.background) {
          const box = [MARGIN + column * cell, top - (row + 1) * leading, characters.length * cell, leading];
          boxes += `${this.fill(mark.background)} ${box.map(number).join(' ')} re f\n`;
        }
        const ink = (mark && textColorOf(mark)) ?? (tone && tone !== 'note' ? BYTE_COLORS[tone] : '#000000');
        if (ink !== color) text += `${this.fill((color = ink))} `;
        if (Number(tone === 'note') !== font)
          text += `/F${(font = Number(tone === 'note'))} ${size.toFixed(4)} Tf `;
        text += `(${characters.replace(/[()\\]/g, '\\$&')})Tj `;
        column += characters.length;
      }
      text += 'T*\n';
    }
    return `${boxes}${text}ET\n`;
  }
}

/** Nothing is written before `finish`. Each page takes the largest type in which its lines fit. */
export async function pdfPaper(sink: Sink, options: PdfOptions): Promise<Paper> {
  const pdf = await PDFDocument.create();
  pdf.setTitle(escapeControls(options.title));
  pdf.setCreator('hexink');
  const fonts = [
    pdf.embedStandardFont(StandardFonts.Courier),
    pdf.embedStandardFont(StandardFonts.CourierBold),
  ] as const;
  return new PdfPaper(pdf, fonts, sink, options);
}
