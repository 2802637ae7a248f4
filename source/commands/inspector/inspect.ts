// Reading and setting the values at the caret.
import { HexinkError, NegativeAnswer, UnreadableError } from '../../engine/base/errors.js';
import { min } from '../../engine/base/range.js';
import { counted, formatOffset } from '../../engine/base/text/format.js';
import type { Codec, Reading, ValueStyle } from '../../engine/base/values/codec.js';
import { VALUE_TYPES } from '../../engine/base/values/value-types.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import { Rope } from '../../engine/document/rope.js';
import type { Context } from '../core/command.js';
import * as grammar from '../core/grammar/number.js';

export const LONGEST_VALUE = Math.max(...VALUE_TYPES.map(({ size }) => size));

const NAME_WIDTH = Math.max(...VALUE_TYPES.map(({ name }) => name.length));

/** Cut short at the end, and at a byte that cannot be read, unless that is the first. */
async function bytesAtCaret(
  { document, view: { caret }, job }: Context,
  length: number,
): Promise<Uint8Array> {
  const content = interactiveContent(document.content, job);
  try {
    return await content.bytes(caret, min(caret + BigInt(length), document.bounds.end));
  } catch (error) {
    if (!(error instanceof UnreadableError) || error.range.start <= caret) throw error;
    return content.bytes(caret, error.range.start);
  }
}

function answerValue(
  { editor, view }: Context,
  codec: Codec,
  reading: Reading,
  style: ValueStyle,
  text: string,
): void {
  editor.answer(text, {
    type: codec.name,
    endianness: style.littleEndian ? 'little' : 'big',
    offset: view.document.addresses.toAddress(view.caret),
    size: reading.size,
    value: reading.value,
  });
}

/** One answer for each type that the bytes at the caret suffice for. */
export async function inspectAll(context: Context, style: ValueStyle): Promise<void> {
  const bytes = await bytesAtCaret(context, LONGEST_VALUE);
  if (bytes.length === 0) throw new HexinkError('there is no byte to inspect at the end');
  for (const codec of VALUE_TYPES) {
    const reading = codec.decode(bytes, style);
    if (reading)
      answerValue(context, codec, reading, style, `${codec.name.padEnd(NAME_WIDTH)}  ${reading.text}`);
  }
}

export async function inspectOne(context: Context, codec: Codec, style: ValueStyle): Promise<void> {
  const { view, document } = context;
  const { name } = codec;
  const bytes = await bytesAtCaret(context, codec.size);
  const reading = codec.decode(bytes, style);
  const place = formatOffset(document.addresses.toAddress(view.caret));
  if (!reading)
    throw new HexinkError(`${name} needs more than the ${counted(bytes.length, 'byte')} left at ${place}`);
  if (reading.value === null) throw new NegativeAnswer(`the ${name} at ${place} is ${reading.text}`);
  answerValue(context, codec, reading, style, reading.text);
}

/** The caret stays. Where lengths vary, insert mode replaces exactly the old value; overwrite mode moves nothing. */
export async function setValue(
  context: Context,
  codec: Codec,
  text: string,
  style: ValueStyle,
): Promise<void> {
  const { editor, view, document } = context;
  const { caret, insertMode } = view;
  const old = await bytesAtCaret(context, codec.size);
  const reading = codec.decode(old, style);
  const oldSize = reading && reading.value !== null ? reading.size : undefined;
  const bytes = codec.encode({ text, style, grammar, old, mayResize: insertMode });
  if (insertMode && oldSize) return document.splice(caret, BigInt(oldSize), Rope.of(bytes));
  document.overwrite(caret, Rope.of(bytes));
  if (oldSize && oldSize !== bytes.length) {
    const message = `wrote ${counted(bytes.length, 'byte')} over a value of ${oldSize}; insert mode would move what follows`;
    editor.notify(message, 'warning');
  }
}
