import { Box, render, type Instance } from 'ink';
import type { ReactElement } from 'react';
import { paintAnsiRow } from '../cells/ansi-text.js';
import { Canvas, Cells, overlap, type Point, type Rect, type Size } from '../cells/canvas.js';
import { PlacesContext, ThemeContext } from '../components/context.js';
import { DialogBox } from '../components/dialog-box.js';
import { Places } from '../components/places.js';
import { roomForDialogs } from '../layout/layout.js';
import type { MouseTarget, Region } from '../layout/region.js';
import type { Theme } from '../themes/theme.js';
import type { Ui } from '../ui.js';
import { lookOf, type DialogLook } from '../widgets/dialog-look.js';
import type { Dialog } from '../widgets/dialog.js';
import type { TextInputLink } from '../widgets/text-field.js';
import { InkInput, InkOutput } from './ink-streams.js';

const NOWHERE: Rect = { x: 0, y: 0, width: 1, height: 0 };

/** A dialog as Ink drew it, to be painted over the rest of the screen. */
export interface DialogPicture {
  readonly dialog: Dialog;
  readonly regions: readonly Region[];
  readonly cursor?: Point;
}

/** What React has committed. */
interface Mounted {
  readonly dialog: Dialog;
  readonly theme: Theme;
  readonly look: DialogLook;
  readonly json: string;
  readonly element: ReactElement;
}

/** What Ink has drawn. */
interface Drawn {
  readonly mounted: Mounted;
  /** Stands for all of it but the contents of the fields and the preview. */
  readonly outline: string;
  readonly cells: Cells;
}

/**
 * Ink, on private streams, with the topmost dialog in it. Each method returns only when React has committed
 * and run its effects, so none may be called from a render or an effect.
 */
export class InkLayer implements TextInputLink {
  private readonly input = new InkInput();
  private readonly output = new InkOutput();
  private readonly places = new Places();
  private instance: Instance | undefined;
  private mounted: Mounted | undefined;
  private drawn: Drawn | undefined;
  private dialogCount = 0;

  constructor(
    private readonly ui: Ui,
    private readonly size: () => Size,
  ) {}

  /** Brings the layout up to date, and gives what the mouse can hit. */
  layOut(): MouseTarget[] {
    const { dialog } = this.mountAndSettle(true);
    const target = (name: string, handleMouse: MouseTarget['handleMouse']): MouseTarget => ({
      name,
      rect: this.visibleRectOf(name),
      takesWheel: name === 'table',
      handleMouse,
    });
    return [
      ...dialog.fields.map((field) =>
        target(dialog.nameOf(field), (mouse) => dialog.clickField(field, mouse)),
      ),
      ...dialog.buttons.map((button) =>
        target(dialog.nameOf(button), ({ action }) => action === 'press' && dialog.perform(button)),
      ),
      ...(dialog.table ? [target('table', (mouse) => dialog.clickTable(mouse))] : []),
    ];
  }

  catchUp(): void {
    this.mountAndSettle(false);
  }

  write(keys: string): void {
    this.input.write(keys);
  }

  /** React runs only if the dialog's look has changed. With no dialog it does not run. */
  draw(): DialogPicture | undefined {
    const { ui, places } = this;
    if (!ui.dialog) {
      if (this.mounted) this.commit(null, NOWHERE);
      return (this.mounted = this.drawn = undefined);
    }
    const mounted = this.mount(true);
    const { dialog } = mounted;
    const rect = places.rectOf('dialog');
    if (this.drawn?.mounted !== mounted) this.drawn = this.drawChanges(mounted, rect);
    const { cells } = this.drawn;
    const paint = (canvas: Canvas): void => canvas.copy(cells);
    return {
      dialog,
      regions: [{ name: 'dialog', rect, paint }, ...this.tableRegion(dialog)],
      cursor: this.cursor(),
    };
  }

  dispose(): void {
    this.instance?.unmount();
  }

  /** Most keys change only the fields and the preview. Then Ink draws only down to them. */
  private drawChanges(mounted: Mounted, rect: Rect): Drawn {
    const { places, drawn } = this;
    // Not from the fields on: Ink leaves out the whole of a border that starts above what it draws.
    const [top, bottom] = [places.rectOf('body').y, places.rectOf('table').y];
    const outline = JSON.stringify([
      this.dialogCount,
      rect,
      top,
      bottom,
      { ...mounted.look, fields: 0, preview: 0 },
    ]);
    const kept =
      drawn?.outline === outline && drawn.mounted.theme === mounted.theme ? drawn.cells : undefined;
    const changed = kept ? overlap(rect, { ...rect, y: top, height: bottom - top }) : rect;
    places.cursor = undefined;
    this.commit(mounted.element, changed);
    const cells = kept ?? new Cells(rect.width, rect.height);
    const canvas = new Canvas(cells, { ...changed, x: 0, y: changed.y - rect.y });
    canvas.fill(0);
    this.output.frame.split('\n').forEach((row, y) => paintAnsiRow(canvas, y, row));
    return { mounted, outline, cells };
  }

  /** Ink places the table, but takes too long over a screenful of rows. They are painted as in a panel. */
  private tableRegion(dialog: Dialog): Region[] {
    const { table } = dialog;
    const rect = table && this.visibleRectOf('table');
    if (!rect?.height) return [];
    return [
      { name: 'table', rect, paint: (canvas) => table!.paint(canvas, this.ui.theme, dialog.tableHasKeys) },
    ];
  }

  private cursor(): Point | undefined {
    const { cursor } = this.places;
    const rect = cursor && this.visibleRectOf(cursor.name);
    return rect?.height && cursor!.column < rect.width
      ? { x: rect.x + cursor!.column, y: rect.y }
      : undefined;
  }

  private visibleRectOf(name: string): Rect {
    return overlap(this.places.rectOf(name), this.places.rectOf('body'));
  }

  /**
   * For a mount that no drawing follows. Each new value leaves `ink-text-input` with an update waiting, and React
   * throws after 50 such commits in a row. Committing the same again runs that update, and ends the row.
   */
  private mountAndSettle(renewsPreview: boolean): Mounted {
    const before = this.mounted;
    const mounted = this.mount(renewsPreview);
    if (mounted !== before) this.commit(mounted.element, NOWHERE);
    return mounted;
  }

  private mount(renewsPreview: boolean): Mounted {
    const { ui, mounted } = this;
    const [dialog, theme] = [ui.dialog!, ui.theme];
    const last = mounted?.dialog === dialog ? mounted : undefined;
    const look = lookOf(
      dialog,
      roomForDialogs(ui, this.size()),
      renewsPreview ? undefined : last?.look.preview,
    );
    const json = JSON.stringify(look);
    if (last?.json === json && last.theme === theme) return last;
    if (!last) this.dialogCount++;
    const element = (
      <ThemeContext value={theme}>
        <PlacesContext value={this.places}>
          <DialogBox key={this.dialogCount} look={look} />
        </PlacesContext>
      </ThemeContext>
    );
    this.commit(element, NOWHERE);
    dialog.top = this.places.rectOf('dialog').y;
    return (this.mounted = { dialog, theme, look, json, element });
  }

  /** Ink draws at every commit, at a cost for each cell. So it is given only the `drawn` part of the screen. */
  private commit(element: ReactElement | null, drawn: Rect): void {
    this.output.columns = drawn.width;
    const tree = (
      <Box height={drawn.height}>
        <Box position="absolute" marginLeft={-drawn.x} marginTop={-drawn.y}>
          {element}
        </Box>
      </Box>
    );
    if (this.instance) return this.instance.rerender(tree);
    // `debug` gives whole frames, at once, whether or not CI is set.
    this.instance = render(tree, {
      stdout: this.output as unknown as NodeJS.WriteStream,
      stdin: this.input as unknown as NodeJS.ReadStream,
      debug: true,
      patchConsole: false,
      exitOnCtrlC: false,
      isScreenReaderEnabled: false,
    });
  }
}
