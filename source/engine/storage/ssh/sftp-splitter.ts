import { MALFORMED, PacketReader, Reply } from './sftp-packet.js';

/** OpenSSH's own limit is 256 KiB. Anything far longer is text, as from a job that a login script left running. */
const LONGEST_PACKET = 1 << 20;
/** The length, the type and the number of the request. */
const HEADER = 9;
const COUNT = 4;

/** Cuts a stream of bytes into packets. The bytes of a read go straight to where they are wanted. */
export class PacketSplitter {
  private readonly header = Buffer.alloc(HEADER);
  private packet = Buffer.alloc(0);
  /** What is still to be filled, in order: the header; or the rest of the packet, and any bytes of a read. */
  private empty: Uint8Array[] = [this.header];
  private isInHeader = true;
  private dataLength = 0;

  constructor(private readonly targetOf: (id: number) => Uint8Array) {}

  *push(bytes: Buffer): Generator<PacketReader> {
    for (let at = 0; ;) {
      const part = this.empty[0]!;
      const count = bytes.copy(part, 0, at);
      at += count;
      if (count < part.length) return void (this.empty[0] = part.subarray(count));
      this.empty.shift();
      if (this.empty.length > 0) continue;
      if (this.isInHeader) this.empty = this.partsAfterHeader();
      else yield this.finishPacket();
      this.isInHeader = !this.isInHeader;
    }
  }

  private partsAfterHeader(): Uint8Array[] {
    const { header } = this;
    const rest = header.readUInt32BE() + 4 - HEADER;
    if (rest > LONGEST_PACKET || rest < 0)
      throw new Error('the answer is not SFTP; does a login script on the server print something?');
    const isData = header[4] === Reply.data;
    this.packet = Buffer.concat([header.subarray(4)], HEADER - 4 + (isData ? COUNT : rest));
    const fields = this.packet.subarray(HEADER - 4);
    if (!isData) return [fields];
    const target = this.targetOf(header.readUInt32BE(5));
    this.dataLength = rest - COUNT;
    if (this.dataLength < 0) throw new Error(MALFORMED);
    if (this.dataLength > target.length) throw new Error('the server sent more bytes than were asked for');
    return [fields, target.subarray(0, this.dataLength)];
  }

  private finishPacket(): PacketReader {
    const { packet } = this;
    if (packet[0] === Reply.data && packet.readUInt32BE(HEADER - 4) !== this.dataLength)
      throw new Error(MALFORMED);
    this.empty = [this.header];
    return new PacketReader(packet);
  }
}
