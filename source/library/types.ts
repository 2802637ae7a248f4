// The public API. It imports nothing, so that no internal type can leak into it.

/** Half-open: `start` is inside, `end` is not. Offsets count from 0, whatever addresses are shown. */
export interface Range {
  readonly start: bigint;
  readonly end: bigint;
}

/** Between offsets and the addresses that people see and type. Addresses rise with offsets. */
export interface AddressMap {
  toAddress(offset: bigint): bigint;
  /** Undefined for an address that holds no byte. */
  toOffset(address: bigint): bigint | undefined;
}

/** Bytes of your own. If they change behind hexink's back, run `reload`. */
export interface ByteSource {
  /** Up to 2^64. */
  readonly size: bigint;
  /** Fills all of `target`. It is never asked for bytes past `size`. A throw makes these bytes unreadable. */
  read(offset: bigint, target: Uint8Array): void | Promise<void>;
  /** Lets `save` write the changed ranges back. With it the size is fixed. */
  write?(offset: bigint, bytes: Uint8Array): void | Promise<void>;
  /** True if a read takes a round trip, so that nothing should read more than was asked for. */
  readonly slow?: boolean;
  /** Bytes of it to keep for the screen. By default it shares a cache of 8 MiB. */
  readonly cacheSize?: number;
  /** With it the size is fixed. */
  readonly addresses?: AddressMap;
}

/** A path or an `ssh://` URL, bytes (which are copied), or a source. */
export type Input = string | Uint8Array | ByteSource;

export interface OpenOptions {
  /** What to call bytes or a source. */
  readonly name?: string;
  readonly readOnly?: boolean;
  /** Allows edits to a device. */
  readonly writable?: boolean;
  /** The `ssh://` URLs that the session opens or saves to are reached under `sudo -n`. */
  readonly sudo?: boolean;
  /** A path that does not exist opens empty. */
  readonly create?: boolean;
  /** As in the settings file: `{ width: 32, 'page-size': 512 }`. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
}

/** What batch mode would print: `text` plainly, `data` under `--json`, here with its integers as bigints. */
export interface Answer {
  readonly text: string;
  readonly data: Readonly<Record<string, unknown>>;
}

export interface NewBookmark {
  readonly spans: readonly Range[];
  readonly description?: string;
  /** `#RRGGBB`. */
  readonly foreground?: string;
  readonly background?: string;
  /** Yours to use. */
  readonly value?: unknown;
}

export interface Bookmark extends NewBookmark {
  readonly id: string;
}

/** A command of your own. It appears in the palette and the menu, and a keymap can bind it. */
export interface HostCommand {
  /** Lower-case letters, digits and dashes. */
  readonly name: string;
  readonly summary: string;
  isAvailable?(session: Session): boolean;
  /** `words` are those after the name. A throw is the command's failure. */
  run(session: Session, words: readonly string[]): void | Promise<void>;
}

/** What each event's listener is given. */
export interface SessionEvents {
  /** The caret has moved. */
  caret: bigint;
  /** The selection has changed. This is its extent; `session.selection` has the spans. */
  selection: Range | undefined;
  /** `removed` bytes at `offset` have become `inserted` bytes, by an edit, an undo, a redo or new data. */
  data: { readonly offset: bigint; readonly removed: bigint; readonly inserted: bigint };
  /** A setting has a new value, spelled as for `set`. */
  setting: { readonly name: string; readonly value: string };
  /** The caret has come into a bookmark. */
  bookmark: Bookmark;
  /** Something to tell the user. While a `<HexEditor>` shows the session, it does that itself. */
  message: { readonly text: string; readonly severity: 'info' | 'warning' | 'error' };
  /** The session has ended, by `close` or by the `quit` command. */
  close: undefined;
}

/** An editor with one or more documents. Everything here concerns the active one. */
export interface Session {
  readonly name: string;
  readonly size: bigint;
  readonly caret: bigint;
  readonly modified: boolean;
  /** In order. A rectangle may have billions of spans, so they are made as they are asked for. */
  readonly selection: Iterable<Range>;
  readonly bookmarks: readonly Bookmark[];
  /** Runs a command line, after any that are still running. It rejects with a `HexinkError`. */
  run(line: string): Promise<Answer[]>;
  /** Whether the command that this line names exists and can run now. */
  isAvailable(line: string): boolean;
  /** Stops what is running, and the command lines that wait for it. */
  cancel(): void;
  /** A copy of the bytes, unsaved edits included, cut short at the end. */
  read(offset: bigint, length: number): Promise<Uint8Array>;
  /** Selects these spans; none ends the selection. */
  select(spans: readonly Range[]): void;
  addBookmarks(bookmarks: readonly NewBookmark[]): Bookmark[];
  removeBookmarks(ids: readonly string[]): void;
  /** Adds a JSON or Kaitai template, as text or as an object, for `template-apply` to find by its `TemplateName` or `meta.id`. */
  addTemplate(template: object | string): Promise<void>;
  /** Returns a function that takes the command away again. */
  addCommand(command: HostCommand): () => void;
  /** Opens another document, and makes it the active one. */
  open(input: Input, options?: Pick<OpenOptions, 'name'>): Promise<void>;
  /** Puts other data, or none, in place of the active document, whose unsaved edits are dropped. */
  replace(input?: Input, options?: Pick<OpenOptions, 'name'>): Promise<void>;
  /** Returns a function that stops the listening. */
  on<Name extends keyof SessionEvents>(
    name: Name,
    listener: (event: SessionEvents[Name]) => void,
  ): () => void;
  /** Closes every document, after the commands given so far. Unsaved edits are dropped. */
  close(): Promise<void>;
}

/** Colours of your own for some bytes. They lie above a template's, and below bookmarks. */
export interface ColoredRange extends Range {
  /** `#RRGGBB`. */
  readonly foreground?: string;
  readonly background?: string;
}

export interface HexEditorHandle {
  /** Undefined until the source is open. */
  readonly session: Session | undefined;
  /** The offset of the byte in this cell, counted from the component's top left corner. */
  offsetAt(x: number, y: number): bigint | undefined;
  isVisible(offset: bigint): boolean;
}

export interface HexEditorOptions extends OpenOptions {
  /**
   * Another value replaces the data and drops its unsaved edits, so keep an object the same between renders.
   * A session that you opened stays yours to close.
   */
  readonly source: Input | Session;
  /** In cells. By default the terminal's width, and one row less than its height. */
  readonly width?: number;
  readonly height?: number;
  /** False leaves the keys to the rest of your app. */
  readonly isActive?: boolean;
  /** Where the top left corner stands on the terminal, from 0. Giving it turns the mouse on. */
  readonly origin?: { readonly x: number; readonly y: number };
  /** A name, a path, or what a keymap file or a theme file holds. */
  readonly keymap?: string | object;
  readonly theme?: string | object;
  /** Called for every frame, with the bytes in sight. */
  readonly colors?: (visible: Range) => Iterable<ColoredRange>;
  readonly bookmarks?: readonly NewBookmark[];
  readonly commands?: readonly HostCommand[];
  /** The source is open: the place to listen to the session's events. */
  readonly onReady?: (session: Session) => void;
  /** A dialog or the menu is about to open, by its command's name. False keeps it shut. */
  readonly onDialog?: (name: string) => boolean | void;
  /** The user has quit. */
  readonly onClose?: () => void;
  /** The source, the keymap or the theme could not be opened. The message is on screen too. */
  readonly onError?: (error: Error) => void;
}
