import type { Editor } from '../commands/core/editor.js';
import { kebabCase } from '../commands/core/parameters.js';
import { formatSetting, SETTING_NAMES, type Settings } from '../commands/core/settings.js';
import { Emitter, type Unsubscribe } from '../engine/base/emitter.js';
import { toJson } from '../engine/base/text/format.js';
import { bookmarksOf } from '../engine/bookmarks/state.js';
import type { Document } from '../engine/document/document.js';
import { extentOf, type Selection } from '../engine/document/selection.js';
import type { SessionEvents } from './types.js';

const describe = (selection: Selection | undefined): string => toJson(selection ?? null);

/** Turns "something may have changed" into the events of the public API, by comparing with what was. */
export class SessionWatcher {
  private readonly emitters = new Map<string, Emitter<never>>();
  private document: Document | undefined;
  private size = 0n;
  private stopFollowing: Unsubscribe | undefined;
  private caret: bigint | undefined;
  private selection: Selection | undefined;
  private bookmarkId: string | undefined;
  private settings: Settings;
  private pendingComparisons = 0;

  constructor(private readonly editor: Editor) {
    this.settings = editor.settings;
    editor.changed.subscribe(() => this.compareInTurn());
  }

  emitter<Name extends keyof SessionEvents>(name: Name): Emitter<SessionEvents[Name]> {
    if (!this.emitters.has(name)) this.emitters.set(name, new Emitter());
    return this.emitters.get(name) as unknown as Emitter<SessionEvents[Name]>;
  }

  /** A listener's own failure must not interrupt the edit that caused the event. */
  emit<Name extends keyof SessionEvents>(name: Name, event: SessionEvents[Name]): void {
    try {
      this.emitter(name).emit(event);
    } catch (error) {
      queueMicrotask(() => {
        throw error;
      });
    }
  }

  /** A change made by a listener is reported after the current event, so events stay in order. */
  private compareInTurn(): void {
    if (this.pendingComparisons++ > 0) return;
    for (; this.pendingComparisons > 0; this.pendingComparisons--) this.compare();
  }

  private compare(): void {
    const { view, settings, documents } = this.editor;
    if (documents.length === 0) return;
    if (view.document !== this.document) this.follow(view.document);
    const { caret, selection, settings: oldSettings } = this;
    [this.caret, this.selection, this.settings] = [view.caret, view.selection, settings];
    if (this.caret !== caret) this.emit('caret', this.caret);
    if (this.selection !== selection && describe(this.selection) !== describe(selection)) {
      this.emit('selection', this.selection && extentOf(this.selection));
    }
    for (const name of SETTING_NAMES.filter((each) => settings[each] !== oldSettings[each])) {
      this.emit('setting', { name: kebabCase(name), value: formatSetting(settings[name]) });
    }
    if (this.caret === caret) return;
    const bookmark = bookmarksOf(view.document).innermostAt(this.caret);
    const isNew = bookmark?.id !== this.bookmarkId;
    this.bookmarkId = bookmark?.id;
    if (bookmark && isNew) this.emit('bookmark', bookmark);
  }

  private follow(document: Document): void {
    const emitData = (offset: bigint, removed: bigint, inserted: bigint): void => {
      this.size = document.size;
      this.emit('data', { offset, removed, inserted });
    };
    this.stopFollowing?.();
    this.document = document;
    this.stopFollowing = document.events.subscribe((event) => {
      if ('change' in event) emitData(event.change.offset, event.change.removed, event.change.inserted);
      else if (event.kind === 'reloaded') emitData(0n, this.size, document.size);
      else if (document.size > this.size) emitData(this.size, 0n, document.size - this.size);
    });
    emitData(0n, this.size, document.size);
  }
}
