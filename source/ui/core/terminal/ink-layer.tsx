import { PassThrough, Writable } from 'node:stream';
import chalk from 'chalk';
import { render, type Instance } from 'ink';
import { Canvas, type Cells, type Rect } from '../cells/canvas.js';
import { COLOR_NAMES, styleId, type Style } from '../cells/style.js';
import { EditorScreen } from '../components/editor-screen.js';
import type { Frame } from '../layout/layout.js';
import type { Theme } from '../themes/theme.js';

const ATTRIBUTES: Readonly<Record<number, Style>> = {
  1: { bold: true },
  2: { dim: true },
  4: { underline: true },
  7: { inverse: true },
  22: { bold: undefined, dim: undefined },
  24: { underline: undefined },
  27: { inverse: undefined },
};

/** Reads back the one-code sequences that Ink writes. */
function applySgr(style: Style, parameters: string): Style {
  const [code = 0, , ...channels] = parameters.split(';').map(Number);
  if (code < 30) return code === 0 ? {} : { ...style, ...ATTRIBUTES[code] };
  const number = code % 10;
  const rgb = `#${channels.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
  const color =
    number === 9 ? undefined : number === 8 ? rgb : COLOR_NAMES[number * 2 + (code >= 90 ? 1 : 0)];
  return { ...style, [code % 60 >= 40 ? 'background' : 'foreground']: color };
}

/** Ink, rendering into a private stream. What it drew for the dialog is merged with the painted cells. */
export class InkLayer {
  private output = '';
  private drawn = '';
  private instance: Instance | undefined;
  private readonly stream = Object.assign(
    new Writable({
      write: (chunk: Buffer, _encoding, done) => {
        if (chunk.includes('\n') || chunk.length > 8) this.output = chunk.toString();
        done();
      },
    }),
    { columns: 80, rows: 24 },
  );

  constructor() {
    // Full colour here; the screen reduces it to what the terminal has.
    chalk.level = 3;
  }

  /** React runs only when the arrangement or the dialog has changed: never for a caret move. */
  compose(frame: Frame, theme: Theme, cells: Cells): void {
    const picture = frame.dialog?.picture;
    const wanted = JSON.stringify([frame.size, picture, picture && theme]);
    if (wanted !== this.drawn) {
      this.drawn = wanted;
      this.stream.columns = frame.size.width;
      this.show(<EditorScreen frame={frame} theme={theme} />);
    }
    if (picture) this.copy(picture.rect, new Canvas(cells, picture.rect));
  }

  private show(screen: React.ReactElement): void {
    if (this.instance) return this.instance.rerender(screen);
    // `debug` gives whole frames, at once, whether or not CI is set.
    this.instance = render(screen, {
      stdout: this.stream as unknown as NodeJS.WriteStream,
      stdin: new PassThrough() as unknown as NodeJS.ReadStream,
      debug: true,
      patchConsole: false,
      exitOnCtrlC: false,
      isScreenReaderEnabled: false,
    });
  }

  private copy(rect: Rect, canvas: Canvas): void {
    canvas.fill(0);
    for (const [y, row] of this.output
      .split('\n')
      .slice(rect.y, rect.y + rect.height)
      .entries()) {
      let style: Style = {};
      let x = -rect.x;
      for (const [index, part] of row.split(/\x1b\[([\d;]*)m/).entries()) {
        if (index % 2 === 1) style = applySgr(style, part);
        else x = canvas.text(x, y, part, styleId(style));
      }
    }
  }
}
