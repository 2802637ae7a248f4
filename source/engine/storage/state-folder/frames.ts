// Journals and logs are made of frames: u32 text length, u32 blob length, u32 CRC-32 of both; JSON; a blob.
import { crc32 } from '../../checksums/crc32.js';
import { readAt } from '../positional-io.js';
import { closeSync, fstatSync, openSync } from '../system-calls.js';

const HEAD = 12;

export interface Frame<Fields> {
  readonly fields: Fields;
  readonly blob: Buffer;
  /** Where the frame ends in its file, which is where its blob ends. */
  readonly end: bigint;
}

export function encodeFrame(fields: object, blobs: readonly Uint8Array[] = []): Buffer {
  const text = Buffer.from(JSON.stringify(fields));
  const frame = Buffer.concat([Buffer.alloc(HEAD), text, ...blobs]);
  frame.writeUInt32LE(text.length, 0);
  frame.writeUInt32LE(frame.length - HEAD - text.length, 4);
  frame.writeUInt32LE(crc32(frame.subarray(HEAD)), 8);
  return frame;
}

/** The frame at `offset` of a file of `size` bytes; undefined if it is cut short or damaged. */
export function readFrame<Fields>(
  descriptor: number,
  offset: bigint,
  size: bigint,
): Frame<Fields> | undefined {
  const head = Buffer.alloc(HEAD);
  readAt(descriptor, offset, head);
  const textLength = head.readUInt32LE(0);
  const length = textLength + head.readUInt32LE(4);
  const end = offset + BigInt(HEAD + length);
  if (textLength === 0 || end > size) return undefined;
  const body = Buffer.alloc(length);
  readAt(descriptor, offset + BigInt(HEAD), body);
  if (crc32(body) !== head.readUInt32LE(8)) return undefined;
  const fields = JSON.parse(body.toString('utf8', 0, textLength)) as Fields;
  return { fields, blob: body.subarray(textLength), end };
}

/** The fields that a state file begins with; undefined if it has gone or is damaged. */
export function readFirstFrame<Fields>(path: string): Fields | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return readFrame<Fields>(descriptor, 0n, fstatSync(descriptor, { bigint: true }).size)?.fields;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
