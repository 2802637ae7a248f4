import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, min } from '../../engine/base/range.js';
import { counted, formatOffset, formatSize } from '../../engine/base/text/format.js';
import { DecodingBudget, NESTING_LIMIT, TooMuchDecoded } from '../../engine/compression/limits.js';
import type { Packing } from '../../engine/compression/packings.js';
import { recognisePacking } from '../../engine/compression/recognise.js';
import type { Document } from '../../engine/document/document.js';
import { outersOf } from '../../engine/document/outers.js';
import { extentOf, selectionSize } from '../../engine/document/selection.js';
import {
  targetAtCaret,
  targetInSelection,
  targetNamed,
  type Target,
} from '../../engine/inside/choose-target.js';
import { InnerStore } from '../../engine/inside/inner-store.js';
import { memberFault } from '../../engine/inside/member-fault.js';
import { readTarget, type Opened } from '../../engine/inside/read-target.js';
import { Slot } from '../../engine/inside/slot.js';
import type { Context } from '../core/command.js';
import { awaitWhole } from '../storage/await-stream.js';
import { addStore } from '../storage/open-document.js';
import { isEdited } from '../templates/fix-checksums.js';
import { templatesOf } from '../templates/state.js';

interface Request {
  readonly codec?: Packing;
  readonly member?: string;
  readonly noLimit: boolean;
}

/** These have no checksum of their own. */
const UNCHECKED: readonly Packing[] = ['none', 'deflate', 'lzma', 'base64'];

const FIRST_BYTES = 256n;

const addressIn = ({ addresses }: Document, offset: bigint): string =>
  formatOffset(addresses.toAddress(offset));

function chooseTarget({ editor, view, document, job }: Context, { codec, member }: Request): Promise<Target> {
  const subject = { document, library: templatesOf(editor).library, packing: codec, job };
  const { selection, caret } = view;
  if (member !== undefined) return targetNamed(subject, caret, member);
  if (!selection) return targetAtCaret(subject, caret);
  const range = extentOf(selection);
  if (selectionSize(selection) < lengthOf(range))
    throw new HexinkError('select one stretch of bytes to open');
  return targetInSelection(subject, range);
}

/** Two tabs on the same bytes would each write over the other's work. */
async function tabOn(
  { editor, document, job }: Context,
  { range, packing }: Target,
): Promise<Document | undefined> {
  for (const tab of editor.documents) {
    const slot = tab.store instanceof InnerStore && tab.store.outer === document ? tab.store.slot : undefined;
    if (slot?.range.start !== range.start || slot.storage.packing !== packing) continue;
    const isSameLength = packing === 'none' ? slot.range.end === range.end : slot.range.end <= range.end;
    if (isSameLength && !(await slot.hasChanged(job))) return tab;
  }
  return undefined;
}

async function read({ document, job }: Context, target: Target, noLimit: boolean): Promise<Opened> {
  // Each level of a bomb is larger than the last, so only the size of the file itself counts.
  const file = outersOf(document).at(-1) ?? document;
  const budget = noLimit ? undefined : new DecodingBudget(min(file.size, lengthOf(target.range)));
  try {
    return await readTarget(document.content, target, budget, job);
  } catch (error) {
    if (!(error instanceof TooMuchDecoded)) throw error;
    throw new HexinkError(`${error.message}; open-inside --no-limit goes on`);
  }
}

/** What is wrong with the content, if anything is. A mere doubt is told to the user here. */
async function damageIn(
  { editor, document, job }: Context,
  { held }: Target,
  opened: Opened,
): Promise<string | undefined> {
  const { content, range, storage, damage } = opened;
  if (damage)
    return `${damage.cause}; it stops at ${addressIn(document, damage.offset)}, after ${formatSize(content.size)} of content`;
  const fault = held && (await memberFault(held, document.content, job));
  // A wrong checksum around it says nothing against content that has a right one, or that was just edited.
  if (!fault || (UNCHECKED.includes(storage.packing) && !isEdited(document, range))) return fault;
  editor.notify(fault, 'warning');
  return undefined;
}

export async function openInside(context: Context, request: Request): Promise<void> {
  const { editor, document, job } = context;
  if (outersOf(document).length >= NESTING_LIMIT)
    throw new HexinkError(`tabs inside one another pass the limit of ${counted(NESTING_LIMIT, 'level')}`);
  await awaitWhole(document, job);
  const target = await chooseTarget(context, request);
  const open = await tabOn(context, target);
  if (open) return void editor.show(open);

  const opened = await read(context, target, request.noLimit);
  const { content, range, storage } = opened;
  const address = addressIn(document, range.start);
  const kind = storage.packing === 'none' ? 'the bytes' : `the ${storage.packing} stream`;
  const further = await recognisePacking(content.slice(0n, FIRST_BYTES), job).catch(() => undefined);
  const offer = further ? `; it is ${further}, which opens in turn` : '';
  editor.notify(`Opened ${kind} at ${address} (${formatSize(content.size)})${offer}`);
  // The user may well take it for the whole file, or for all that is selected.
  if (opened.isFollowed && (range.start === document.bounds.start || context.view.selection))
    editor.notify(
      `the ${storage.packing} stream ends at ${addressIn(document, range.end)}; the ${counted(target.range.end - range.end, 'byte')} after it stay unopened`,
      'warning',
    );
  const damage = await damageIn(context, target, opened);
  const name = `${document.name}>${storage.member?.name || (lengthOf(range) === document.size ? 'content' : address)}`;
  const slot = new Slot(document, range, storage);
  await addStore(
    editor,
    new InnerStore(name, slot, content, templatesOf(editor).library, damage !== undefined),
    { job },
  );
  if (damage) editor.notify(damage, 'error');
}
