import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { formatOffset, formatSize, quoted } from '../../engine/base/text/format.js';
import { chunkCache } from '../../engine/document/chunk-cache.js';
import type { Document } from '../../engine/document/document.js';
import type { Mapping } from '../../engine/storage/process/mappings.js';
import { mappingsOf, pendingLoader, type Refreshable } from '../../engine/storage/stores/source-options.js';
import {
  defineCommand,
  dialogCommand,
  type Command,
  type Context,
  type Requirement,
} from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { optional, required } from '../core/parameters.js';
import { bigintKind, textKind } from '../core/value-kinds.js';

const REPAINT_MS = 500;
/** More of a stream is read once the screen comes this near to the end of what has arrived. */
const NEAR_END = 64n * 1024n;

const isProcess: Requirement = ({ view }) =>
  mappingsOf(view.document.store) ? undefined : 'only a process has mappings; open one with --pid';
const hasMore: Requirement = ({ view: { document } }) =>
  pendingLoader(document.store) ? undefined : `all of ${document.name} has been read`;

/** On screen, keeps a process's memory up to date, and reads on when the end of a stream comes into view. */
export function watchSource(editor: Editor, document: Document): void {
  const { store } = document;
  const loader = pendingLoader(store);
  if (!editor.frontend.screen || !(loader ?? mappingsOf(store))) return;
  const timer = setInterval(() => {
    const views = editor.shown.filter((view) => view.document === document);
    if (document.store !== store || views.length === 0) return;
    if (!loader) {
      chunkCache.clear();
      editor.changed.emit();
    } else if (views.some((view) => document.size - view.visible.end < NEAR_END)) {
      loader.request(store.source.size + loader.step);
    }
  }, REPAINT_MS).unref();
  document.events.subscribe(({ kind }) => kind === 'closed' && clearInterval(timer));
}

/** Those that lie in the document's bounds, wholly or partly. */
export function visibleMappings({ store, bounds }: Document): Mapping[] {
  return mappingsOf(store)!.within(bounds.start, bounds.end);
}

function stepToMapping({ document, view }: Context, step: 1 | -1): void {
  const list = visibleMappings(document);
  const { caret } = view;
  const mapping =
    step > 0 ? list.find(({ offset }) => offset > caret) : list.findLast(({ offset }) => offset < caret);
  if (!mapping) throw new HexinkError(`there is no ${step > 0 ? 'later' : 'earlier'} mapping`);
  view.jumpTo(mapping.offset);
}

/** Takes in what a process has mapped since, and keeps each view at its address. */
async function rereadMappings(editor: Editor, document: Document, job: Job): Promise<void> {
  if (document.modified) return editor.notify('The mappings stay as they are while there are unsaved edits');
  const views = editor.views.filter((view) => view.document === document);
  const places = views.map((view) => document.addresses.toAddress(view.caret));
  const hadHistory = document.history.canUndo || document.history.canRedo;
  await document.store.reload!(job);
  document.reload();
  for (const [index, view] of views.entries()) view.jumpTo(document.addresses.toOffset(places[index]!) ?? 0n);
  editor.notify(`Read the mappings again${hadHistory ? '; the undo history has ended' : ''}`);
}

export const sourceCommands: readonly Command[] = [
  defineCommand({
    name: 'refresh',
    menu: 'File',
    summary: "Read the bytes again and keep the edits; reconnect; update a process's mappings",
    async run({ editor, document, job }) {
      await (document.store as Partial<Refreshable>).refresh?.(job);
      chunkCache.clear();
      if (mappingsOf(document.store) && !document.window) await rereadMappings(editor, document, job);
    },
  }),
  defineCommand({
    name: 'read-more',
    menu: 'File',
    summary: 'Read more of a stream that may have no end',
    parameters: { size: optional(bigintKind('SIZE', 1n)) },
    requires: [hasMore],
    async run({ editor, document, job }, { size }) {
      const loader = pendingLoader(document.store)!;
      await loader.waitForSize(document.store.source.size + (size ?? loader.step), job);
      editor.notify(
        `Read ${formatSize(document.store.source.size)}${loader.ended ? ', which is all' : ' so far'}`,
      );
    },
  }),
  dialogCommand('mappings-dialog', 'Go', "Choose one of a process's mappings", [isProcess]),
  defineCommand({
    name: 'mappings',
    menu: 'Go',
    summary: "List a process's mappings",
    requires: [isProcess],
    run({ editor, document }) {
      if (editor.frontend.screen) return editor.frontend.screen.openDialog('mappings-dialog');
      for (const { address, size, permissions, name } of visibleMappings(document)) {
        const end = address + size;
        const text = `${formatOffset(address)}..${formatOffset(end)} ${permissions} ${name}`;
        editor.answer(text.trimEnd(), { start: address, end, size, permissions, name });
      }
    },
  }),
  defineCommand({
    name: 'goto-mapping',
    menu: 'Go',
    summary: 'Move to the first mapping whose name holds this text, such as heap or libc',
    parameters: { name: required(textKind('NAME')) },
    requires: [isProcess],
    immediate: true,
    run({ document, view }, { name }) {
      const mapping = visibleMappings(document).find((candidate) => candidate.name.includes(name));
      if (!mapping) throw new HexinkError(`no mapping is named ${quoted(name)}`);
      view.jumpTo(mapping.offset);
    },
  }),
  ...([1, -1] as const).map((step) =>
    defineCommand({
      name: step > 0 ? 'mapping-next' : 'mapping-previous',
      menu: 'Go',
      summary: `Move to the start of the ${step > 0 ? 'next' : 'previous'} mapping`,
      requires: [isProcess],
      immediate: true,
      run: (context) => stepToMapping(context, step),
    }),
  ),
];
