import { spawn } from 'node:child_process';
import { encodePacket, Reply, Request } from '../../source/engine/storage/ssh/sftp-packet.js';
import type { TransportListener } from '../../source/engine/storage/ssh/ssh-process.js';

export const SFTP_SERVER = '/usr/lib/openssh/sftp-server';

/** One request on its way. Packets are whole, from their length on. */
export interface Exchange {
  readonly request: Buffer;
  /** A key of `Request`, or the name of an extension. */
  readonly name: string;
  /** Gives the real server's reply to this request, or to another in its place. */
  forward(request?: Buffer): Promise<Buffer>;
  status(code: number): Buffer;
}

/** Gives the reply, or undefined to cut the connection. */
export type Meddler = (exchange: Exchange) => Promise<Buffer | undefined> | Buffer | undefined;

export const proxy: { meddle?: Meddler; cut(): void } = { cut() {} };

const NAMES = new Map<number, string>(Object.entries(Request).map(([name, type]) => [type, name]));

/** Where the first field after the request's number ends: a handle, a path or the name of an extension. */
export const afterFirstField = (packet: Buffer) => 13 + packet.readUInt32BE(9);

export function resized(packet: Buffer, length: number) {
  const copy = Buffer.alloc(length, 0xee);
  packet.copy(copy);
  copy.writeUInt32BE(length - 4);
  return copy;
}

/** Stands in for `startSsh`: OpenSSH's real server, which gets one request at a time by way of `proxy.meddle`. */
export function startProxy(listener: TransportListener) {
  const server = spawn(SFTP_SERVER, { stdio: ['pipe', 'pipe', 'ignore'] });
  let [received, queue, isCut] = [Buffer.alloc(0), Promise.resolve(), false];
  let deliver: (reply: Buffer) => void;
  server.stdin.on('error', () => undefined);
  server.stdout.on('data', (bytes) => {
    received = Buffer.concat([received, bytes]);
    if (received.length < 4 || received.length < 4 + received.readUInt32BE()) return;
    deliver(received);
    received = Buffer.alloc(0);
  });
  proxy.cut = () => listener.closed('cut');

  async function pass(request: Buffer) {
    if (isCut) return;
    const forward = (packet = request) =>
      new Promise<Buffer>((resolve) => ((deliver = resolve), server.stdin.write(packet)));
    const type = request[4]!;
    const name =
      type === Request.extended ? request.toString('latin1', 13, afterFirstField(request)) : NAMES.get(type)!;
    const status = (code: number) => encodePacket(Reply.status, [request.readUInt32BE(5), code, '', '']);
    const reply = await (proxy.meddle ? proxy.meddle({ request, name, forward, status }) : forward());
    if (reply) listener.received(reply);
    else listener.closed('cut');
  }
  return {
    send: (bytes) => void (queue = queue.then(() => pass(bytes as Buffer))),
    keepProgramAlive() {},
    markLoggedIn() {},
    close: () => void ((isCut = true), server.stdin.end()),
  };
}
