import { HexinkError } from '../base/errors.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { MAX_SIZE, type Range } from '../base/range.js';
import { counted, formatOffset } from '../base/text/format.js';
import { addressesFrom } from '../document/byte-source.js';
import { withGapsFilled } from '../document/gaps.js';
import { Rope } from '../document/rope.js';
import { writeClassicDump } from '../dump/classic.js';
import { ropeFeed } from '../dump/feed.js';
import { readBase64, writeBase64 } from './base64.js';
import { warnOfContainer } from './containers.js';
import { isRecordFormat, type ConvertFormat } from './formats.js';
import { readHexText } from './hex-text/hex-text.js';
import type { DumpHints } from './hex-text/row.js';
import { checkGapSize, GAP, gapSize, type Image } from './image.js';
import { readRecordFile, USUAL_RECORD_LENGTH, writeRecordFile } from './record-file.js';
import type { RecordStyle } from './records.js';
import { TextInput } from './text-input.js';

export interface Conversion extends Pick<DumpHints, 'endian' | 'offsets'> {
  readonly from: ConvertFormat;
  readonly to: ConvertFormat;
  /** The address of a binary's first byte. Between two formats with addresses, the data is moved there. */
  readonly base?: bigint;
  /** Picks a part of the input. */
  readonly range?: (image: Image) => Range;
  readonly start?: bigint;
  readonly fill?: number;
  readonly maxGap?: bigint;
  readonly recordLength?: number;
  readonly lineEnd?: string;
  readonly warn: (message: string) => void;
}

type StyledImage = Image & { readonly style?: RecordStyle };

const hasAddresses = (format: ConvertFormat): boolean => format !== 'bin' && format !== 'base64';

async function read(name: string, content: Rope, conversion: Conversion, job: Job): Promise<StyledImage> {
  const { from, to, base = 0n, endian, offsets, warn } = conversion;
  const input = new TextInput(name, content, job);
  if ((endian || offsets) && from !== 'xxd' && from !== 'hexdump') {
    throw new HexinkError('--endian and --offsets are for reading xxd or hexdump');
  }
  if (from === 'bin' && isRecordFormat(to)) await warnOfContainer(name, content, warn);
  if (from === 'bin') return { content, base };
  if (from === 'base64') return { content: await readBase64(input), base };
  if (isRecordFormat(from)) return readRecordFile(input, from, job, warn);
  const keepsAddresses = hasAddresses(to) || conversion.base !== undefined || !!conversion.range;
  return readHexText(input, { from, endian, offsets, keepsAddresses }, job);
}

function withRangeAndBase(image: Image, { from, to, base, range }: Conversion): Image {
  if (range) {
    const { start, end } = range(image);
    image = { ...image, content: image.content.slice(start, end), base: image.base + start };
  }
  if (base === undefined || !hasAddresses(from) || image.content.size === 0n) return image;
  if (hasAddresses(to)) {
    const start = image.start === undefined ? undefined : image.start + base - image.base;
    return { content: image.content, base, start: start !== undefined && start >= 0n ? start : undefined };
  }
  if (base > image.base) {
    throw new HexinkError(
      `the data begins at ${formatOffset(image.base)}, below the base; --range picks a part`,
    );
  }
  return { content: Rope.over(GAP, 0n, image.base - base).concat(image.content), base };
}

/** Reads and checks all of the input, and returns what writes the output. */
export async function prepareConversion(
  name: string,
  input: Rope,
  conversion: Conversion,
  job: Job,
): Promise<(sink: Sink) => Promise<void>> {
  const { from, to, fill, recordLength, lineEnd, warn } = conversion;
  const original = await read(name, input, conversion, job);
  const { content, base, start } = withRangeAndBase(original, conversion);
  if (base + content.size > MAX_SIZE) throw new HexinkError(`${name}: the addresses pass 2^64`);
  const gaps = gapSize(content);
  const keepsGaps = isRecordFormat(to) && fill === undefined;
  if (!keepsGaps) checkGapSize(name, gaps, content.size, conversion.maxGap);
  if (gaps > 0n && !isRecordFormat(from) && conversion.base === undefined) {
    warn(`${name}: the offsets skip ${counted(gaps, 'byte')} in all`);
  }
  const bytes = keepsGaps ? content : withGapsFilled(content, fill);

  if (isRecordFormat(to)) {
    const kept = from === to ? original.style : undefined;
    const style: RecordStyle = {
      ...kept,
      runs: undefined,
      recordLength: recordLength ?? kept?.recordLength ?? USUAL_RECORD_LENGTH,
      lineEnd: lineEnd ?? kept?.lineEnd,
    };
    const file = { content: bytes, base, start: conversion.start ?? start, style };
    return (sink) => writeRecordFile(file, to, sink, job);
  }
  return async (sink) => {
    if (to === 'base64') await writeBase64(bytes, sink, job);
    else if (to === 'bin') for await (const chunk of bytes.chunks(job)) sink(chunk);
    else await writeClassicDump(to, ropeFeed(bytes), sink, job, { addresses: addressesFrom(base) });
  };
}
