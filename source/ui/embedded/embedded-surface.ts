import { Emitter, type Unsubscribe } from '../../engine/base/emitter.js';
import { HexinkError } from '../../engine/base/errors.js';
import { contains } from '../../engine/base/range.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import { chunkCache } from '../../engine/document/chunk-cache.js';
import { parseKeymap, loadKeymap } from '../../keymap/load-keymap.js';
import { LiveSession } from '../../library/session.js';
import type { HexEditorOptions, Input, NewBookmark, Session } from '../../library/types.js';
import { FEATURES } from '../all-features.js';
import { Canvas, Cells, isInside, type Point, type Size } from '../core/cells/canvas.js';
import { StyleChanges } from '../core/cells/sgr.js';
import { styleId } from '../core/cells/style.js';
import type { Painting } from '../core/components/painted-rows.js';
import type { Feature } from '../core/feature.js';
import { Decoder } from '../core/input/decoder.js';
import { Dispatcher } from '../core/input/dispatcher.js';
import type { InputEvent } from '../core/input/events.js';
import { fitViews, layout, paintRegions } from '../core/layout/layout.js';
import { detectCapabilities } from '../core/terminal/capabilities.js';
import { InkLayer, type DialogPicture } from '../core/terminal/ink-layer.js';
import { loadTheme, parseTheme, styleOfMark } from '../core/themes/theme.js';
import { Ui, type Surface } from '../core/ui.js';

const FRAME_MS = 30;
const CURSOR = { inverse: true };

/** The interface inside someone else's Ink app, which owns the terminal. */
export class EmbeddedSurface implements Surface {
  /** Fires when there may be something new to draw. */
  readonly changed = new Emitter();
  readonly session: LiveSession;
  readonly ui: Ui;
  readonly decoder: Decoder;
  private size: Size = { width: 80, height: 24 };
  /** An Ink instance apart from the host's, so that the host's input cannot reach a text field directly. */
  private readonly ink: InkLayer;
  private picture: DialogPicture | undefined;
  private readonly capabilities = detectCapabilities(process.env, 'auto');
  private readonly styleChanges = new StyleChanges(this.capabilities.colors);
  private readonly ownsSession: boolean;
  private readonly stops: Unsubscribe[] = [];
  private input: Input | undefined;
  private hasStarted = false;
  private isDisposed = false;
  private timer: NodeJS.Timeout | undefined;

  /** `options` gives the component's latest props. */
  constructor(
    private readonly options: () => HexEditorOptions,
    readonly send: (sequence: string) => void,
  ) {
    const { source } = options();
    this.ownsSession = !(source instanceof LiveSession);
    this.session = source instanceof LiveSession ? source : new LiveSession(options());
    const { editor } = this.session;
    this.ui = new Ui(editor, this, [...FEATURES, this.hostColors()]);
    this.ink = new InkLayer(this.ui, () => this.size);
    const dispatcher = new Dispatcher(
      this.ui,
      () => this.size,
      () => this.isOpen && this.ui.refresh(),
      () => this.ink,
    );
    this.decoder = new Decoder(
      (events) => this.isOpen && !this.isDisposed && dispatcher.feed(this.relative(events)),
      { ...this.capabilities, expectsKeyAfterEscape: () => this.ui.keymap.isModal },
    );
    this.stops.push(
      () => dispatcher.stop(),
      () => this.ink.dispose(),
      editor.changed.subscribe(() => this.redraw()),
      chunkCache.loaded.subscribe(() => this.redraw()),
      this.session.on('close', () => options().onClose?.()),
    );
  }

  get hasColor(): boolean {
    return this.capabilities.colors !== 0;
  }

  get isOpen(): boolean {
    return this.session.editor.documents.length > 0;
  }

  /** Opens the source, or puts it in place of the one before. */
  async show(source: Input | Session): Promise<void> {
    const { session, ui } = this;
    if (this.ownsSession && source !== this.input) {
      this.input = source as Input;
      await session.replace(this.input, this.options());
    }
    if (!this.hasStarted) for (const feature of ui.features) void ui.guard(() => feature.start?.(ui));
    this.hasStarted = true;
  }

  /** Gives what takes them off the same document, whichever is active by then. */
  useBookmarks(bookmarks: readonly NewBookmark[]): Unsubscribe {
    const holder = bookmarksOf(this.session.editor.view.document);
    const ids = this.session.addBookmarks(bookmarks).map(({ id }) => id);
    return () => {
      holder.remove(ids);
      this.ui.refresh();
    };
  }

  useKeymap(keymap: string | object = this.session.editor.settings.keymap): void {
    const { commands } = this.session.editor;
    this.ui.keymap =
      typeof keymap === 'string'
        ? loadKeymap(keymap, commands)
        : parseKeymap('keymap', JSON.stringify(keymap, null, 1), commands);
    this.redraw();
  }

  useTheme(theme: string | object = this.session.editor.settings.theme): void {
    const loaded =
      typeof theme === 'string' ? loadTheme(theme) : parseTheme('theme', JSON.stringify(theme, null, 1));
    if (this.hasColor) this.ui.theme = loaded;
    this.redraw();
  }

  /** Runs in the host's render, where Ink cannot draw a dialog. So that is the one from the last `redraw`. */
  paint(size: Size): Painting {
    const { ui } = this;
    const isResized = size.width !== this.size.width || size.height !== this.size.height;
    this.size = size;
    const picture = this.picture?.dialog === ui.dialog ? this.picture : undefined;
    const frame = layout(ui, size);
    const cells = new Cells(size.width, size.height);
    paintRegions(cells, [...frame.regions, ...(picture?.regions ?? [])], ui);
    picture?.dialog.markShown();
    // The real cursor is the host's, so ours is painted.
    const cursor = picture?.cursor ?? frame.cursor;
    if (cursor) new Canvas(cells).tint(cursor.x, cursor.y, 1, styleId(CURSOR));
    if (ui.editor.jobs.size > 0 || (ui.dialog && (isResized || !picture))) this.redraw();
    return { cells, styleChanges: this.styleChanges };
  }

  offsetAt(point: Point): bigint | undefined {
    const grid = this.isOpen
      ? fitViews(this.ui, this.size).grids.find(({ body }) => isInside(point, body))
      : undefined;
    if (!grid || point.x < grid.left || point.x >= grid.origin.text + grid.columns) return undefined;
    const offset = grid.offsetAt(point.x >= grid.origin.text ? 'text' : 'hex', point);
    return contains(grid.view.visible, offset) ? offset : undefined;
  }

  isVisible(offset: bigint): boolean {
    return this.isOpen && contains(this.session.editor.view.visible, offset);
  }

  mayOpen(name: string): boolean {
    return this.options().onDialog?.(name) !== false;
  }

  redraw(): void {
    this.timer ??= setTimeout(
      () => {
        this.timer = undefined;
        if (this.isDisposed) return;
        if (this.isOpen) this.picture = this.ink.draw();
        this.changed.emit();
      },
      this.session.editor.jobs.size > 0 ? FRAME_MS : 0,
    );
  }

  lend(work: () => Promise<void>): Promise<void> {
    return work();
  }

  suspend(): void {
    throw new HexinkError('the terminal belongs to the program around this editor');
  }

  /** Unsaved edits to a file stay in its log, as after a dropped connection. */
  dispose(): void {
    const { session } = this;
    this.isDisposed = true;
    for (const stop of this.stops) stop();
    clearTimeout(this.timer);
    this.decoder.dispose();
    session.editor.frontend = session.frontend;
    if (!this.ownsSession) return;
    // Nobody is left to cancel a search, which would keep the host's process alive. A save may finish.
    for (const job of session.editor.jobs) if (!job.label.startsWith('save')) job.cancel();
    if (!session.editor.documents.some(({ modified }) => modified)) void session.close();
  }

  private relative(events: readonly InputEvent[]): InputEvent[] {
    const { origin } = this.options();
    return events.flatMap((event): InputEvent | [] => {
      if (event.kind !== 'mouse') return event;
      if (!origin) return [];
      const moved = { ...event, x: event.x - origin.x, y: event.y - origin.y };
      // A drag may leave the component, but a click or the wheel elsewhere is the host's.
      return event.action !== 'press' || isInside(moved, { x: 0, y: 0, ...this.size }) ? moved : [];
    });
  }

  private hostColors(): Feature {
    return {
      highlights: (view, { theme }) =>
        Array.from(this.options().colors?.(view.visible) ?? [], (range) => ({
          range,
          layer: 'tag',
          style: styleOfMark(range, 'field', theme),
        })),
    };
  }
}
