import { HexinkError } from '../base/errors.js';
import { TEXT_FILE_LIMIT } from '../base/io/text-file.js';
import type { Job } from '../base/job.js';
import { lengthOf, max, min } from '../base/range.js';
import { formatOffset, formatSize } from '../base/text/format.js';
import { escapeControls } from '../base/text/terminal-text.js';
import { digestsOf } from '../checksums/checksum.js';
import { unsavedChanges, type UnsavedChange } from '../diff/unsaved-changes.js';
import type { Document } from '../document/document.js';
import { Rope } from '../document/rope.js';

const BYTES_PER_LINE = 32;
/** Of a longer stretch of old bytes, so many are expected at its start and at its end. */
const LONGEST_EXPECTED = 256n;
/** An insertion replaces nothing, so the bytes on either side of it are expected. */
const CONTEXT = 8n;
const LARGEST_HASHED = 2n ** 30n;

/** One part of a script, which together with the others must stay short enough to be read back. */
class Lines {
  text = '';

  constructor(private readonly room: { left: number }) {}

  add(line: string): void {
    this.reserve(line.length + 1);
    this.text += `${line}\n`;
  }

  /** `write` and `insert` move the caret past their data, so that one line can follow another. */
  async addData(command: 'write' | 'insert', data: Rope): Promise<void> {
    if (2n * data.size > this.room.left) this.reserve(Infinity);
    const digits = Buffer.from(await data.bytes()).toString('hex');
    for (let at = 0; at < digits.length; at += 2 * BYTES_PER_LINE) {
      this.add(`${command} ${digits.slice(at, at + 2 * BYTES_PER_LINE)}`);
    }
  }

  private reserve(length: number): void {
    if ((this.room.left -= length) >= 0) return;
    const limit = formatSize(BigInt(TEXT_FILE_LIMIT));
    throw new HexinkError(`the script would be larger than the limit of ${limit}; use export-patch`);
  }
}

type AddressFormatter = (offset: bigint) => string;

async function addChecks(
  lines: Lines,
  old: Rope,
  { saved }: UnsavedChange,
  formatAddress: AddressFormatter,
): Promise<void> {
  const margin = lengthOf(saved) === 0n ? CONTEXT : 0n;
  const [start, end] = [max(0n, saved.start - margin), min(old.size, saved.end + margin)];
  for (let at = start; at < end; at += BigInt(BYTES_PER_LINE)) {
    if (at - start === LONGEST_EXPECTED) at = max(at, end - LONGEST_EXPECTED);
    const bytes = await old.bytes(at, min(end, at + BigInt(BYTES_PER_LINE)));
    lines.add(`goto ${formatAddress(at)}`);
    lines.add(`expect ${Buffer.from(bytes).toString('hex')}`);
  }
}

async function addEdits(
  lines: Lines,
  content: Rope,
  { saved, now }: UnsavedChange,
  formatAddress: AddressFormatter,
): Promise<void> {
  const overwritten = min(lengthOf(saved), lengthOf(now));
  if (lengthOf(now) > 0n) lines.add(`goto ${formatAddress(now.start)}`);
  await lines.addData('write', content.slice(now.start, now.start + overwritten));
  await lines.addData('insert', content.slice(now.start + overwritten, now.end));
  if (lengthOf(saved) === overwritten) return;
  lines.add(`select ${formatAddress(now.end)}:${lengthOf(saved) - overwritten}`);
  lines.add('delete');
}

/** A script that makes the unsaved edits again. All its checks come before its first edit. */
export async function scriptOfEdits(document: Document, job: Job): Promise<string> {
  const { content, store } = document;
  const old = Rope.over(store.source);
  const formatAddress: AddressFormatter = (offset) =>
    formatOffset(store.addresses?.toAddress(offset) ?? offset);
  const room = { left: TEXT_FILE_LIMIT - 4096 };
  const [checks, edits] = [new Lines(room), new Lines(room)];
  checks.add(`# hexink script, version 1: edits to ${escapeControls(document.name)}`);
  checks.add('# Run it with: hexink FILE --batch --script SCRIPT -o OUT');
  checks.add(`expect-size ${old.size}`);
  for await (const change of unsavedChanges(document, job)) {
    await addChecks(checks, old, change, formatAddress);
    await addEdits(edits, content, change, formatAddress);
  }
  // A source with addresses of its own has gaps, or changes as it runs.
  if (old.size <= LARGEST_HASHED && !store.addresses && !store.source.slow) {
    const [digest] = await digestsOf(old, ['sha256'], job);
    checks.add(`expect-hash sha256 ${digest!.toString('hex')}`);
  }
  return `${checks.text}\n${edits.text}`;
}
