import { NegativeAnswer } from '../../engine/base/errors.js';
import { min, rangeAt } from '../../engine/base/range.js';
import { formatBytes, formatOffset, quoted } from '../../engine/base/text/format.js';
import { fixedLength } from '../../engine/search/pattern.js';
import { findFirst } from '../../engine/search/search.js';
import type { Context } from '../core/command.js';
import { awaitWhole } from '../storage/await-stream.js';
import type { SearchArguments } from './parameters.js';
import { parsePattern } from './pattern.js';

const BYTES_SHOWN = 16;

export async function expectAtCaret({ view, document, job }: Context, args: SearchArguments): Promise<void> {
  const { caret } = view;
  const { pattern: text, invert = false } = args;
  const pattern = parsePattern(text, args);
  await awaitWhole(document, job);
  const { content, bounds } = document;

  const range = { start: caret, end: bounds.end };
  const query = { pattern, range, step: 1n, invert, backward: false };
  if (await findFirst(content, query, job, { starts: rangeAt(caret, 1), chunkSize: 1 })) return;

  // Reading them again also turns bytes that cannot be read into an error, not a mismatch.
  const length = pattern.kind === 'regex' ? BYTES_SHOWN : fixedLength(pattern);
  const bytes = await content.bytes(caret, min(caret + BigInt(length), bounds.end));
  const shown = formatBytes(bytes.subarray(0, BYTES_SHOWN)) + (bytes.length > BYTES_SHOWN ? ' ...' : '');
  const found = [shown, bytes.length < length ? 'the end' : ''].filter(Boolean).join(' and then ');
  const address = formatOffset(document.addresses.toAddress(caret));
  throw new NegativeAnswer(
    `expected ${invert ? 'anything but ' : ''}${quoted(text)} at ${address}, found ${found}`,
  );
}
