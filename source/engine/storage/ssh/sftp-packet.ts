// The wire format of SFTP version 3 (draft-ietf-secsh-filexfer-02), which every server speaks.
import { bytesOfName, nameOfBytes } from '../../base/text/raw-bytes.js';
import type { Attributes } from './remote-client.js';

export const Request = {
  init: 1,
  open: 3,
  close: 4,
  read: 5,
  write: 6,
  lstat: 7,
  fstat: 8,
  fsetstat: 10,
  opendir: 11,
  readdir: 12,
  remove: 13,
  realpath: 16,
  stat: 17,
  rename: 18,
  extended: 200,
} as const;

export const Reply = {
  version: 2,
  status: 101,
  handle: 102,
  data: 103,
  name: 104,
  attributes: 105,
  extended: 201,
} as const;
export const Status = { ok: 0, endOfFile: 1, noSuchFile: 2, permissionDenied: 3, failure: 4 } as const;
export const OpenFlag = { read: 1, write: 2, create: 8, exclusive: 32 } as const;
const Has = { size: 1, owner: 2, mode: 4, times: 8, extensions: 0x8000_0000 } as const;

/** A number takes 32 bits and a bigint 64; text and bytes follow their length. */
export type Field = number | bigint | string | Uint8Array;

const bytesOf = (field: string | Uint8Array): Uint8Array =>
  typeof field === 'string' ? bytesOfName(field) : field;

function fieldLength(field: Field): number {
  if (typeof field === 'number') return 4;
  return typeof field === 'bigint' ? 8 : 4 + bytesOf(field).length;
}

export function encodePacket(type: number, fields: readonly Field[]): Buffer {
  const packet = Buffer.allocUnsafe(fields.reduce((sum: number, field) => sum + fieldLength(field), 5));
  packet.writeUInt32BE(packet.length - 4);
  let at = packet.writeUInt8(type, 4);
  for (const field of fields) {
    if (typeof field === 'number') at = packet.writeUInt32BE(field, at);
    else if (typeof field === 'bigint') at = packet.writeBigUInt64BE(field, at);
    else {
      const bytes = bytesOf(field);
      packet.set(bytes, packet.writeUInt32BE(bytes.length, at));
      at += 4 + bytes.length;
    }
  }
  return packet;
}

/** The two times can only be set together. */
export function attributeFields({ size, owner, mode, accessed, modified }: Attributes): Field[] {
  const flags =
    (size === undefined ? 0 : Has.size) |
    (owner ? Has.owner : 0) |
    (mode === undefined ? 0 : Has.mode) |
    (modified === undefined ? 0 : Has.times);
  return [flags, size, ...(owner ?? []), mode, accessed, modified].filter((field) => field !== undefined);
}

export const MALFORMED = 'the server sent a malformed reply';

/** Takes the fields of one packet in order. Reading past its end throws. */
export class PacketReader {
  readonly type: number;
  private at = 1;

  constructor(private readonly packet: Buffer) {
    this.type = packet.readUInt8(0);
  }

  get atEnd(): boolean {
    return this.at >= this.packet.length;
  }

  number(): number {
    return this.take(4).readUInt32BE();
  }

  bigint(): bigint {
    return this.take(8).readBigUInt64BE();
  }

  bytes(): Buffer {
    return this.take(this.number());
  }

  text(): string {
    return nameOfBytes(this.bytes());
  }

  attributes(): Attributes {
    const flags = this.number();
    const size = flags & Has.size ? this.bigint() : undefined;
    const owner = flags & Has.owner ? ([this.number(), this.number()] as const) : undefined;
    const mode = flags & Has.mode ? this.number() : undefined;
    const [accessed, modified] = flags & Has.times ? [this.number(), this.number()] : [];
    for (let left = flags & Has.extensions ? this.number() * 2 : 0; left > 0; left--) this.bytes();
    return { size, owner, mode, accessed, modified };
  }

  private take(length: number): Buffer {
    if (this.at + length > this.packet.length) throw new Error(MALFORMED);
    return this.packet.subarray(this.at, (this.at += length));
  }
}
