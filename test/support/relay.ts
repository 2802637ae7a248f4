import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';

export const LOOPBACK = '127.0.0.1';

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

export interface Relay {
  readonly port: number;
  /** Reaches the server itself: bytes are neither counted nor cut, and cost this process nothing. */
  readonly directPort: number;
  /** Connections so far, to either port. */
  logins: number;
  /** Bytes that have crossed the wire, in the ways that are `counted`. */
  traffic: number;
  counted: 'both ways' | 'to the server' | 'from the server';
  /** Every connection is cut when `traffic` passes this. The bytes up to there are still delivered. */
  cutAt: number;
  /** The open connections take what is sent, and deliver nothing. */
  stall(): void;
  cut(): void;
  close(): void;
}

/**
 * Runs a server for each connection, as inetd does, behind a relay on loopback that counts bytes and can be cut.
 * The caller must not block its event loop while a client runs.
 */
export async function startRelay(commandLine: () => readonly string[]): Promise<Relay> {
  const sockets = new Set<Socket>();
  const backEnd = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    relay.logins++;
    const [program, ...args] = commandLine();
    const env = { PATH: '/usr/sbin:/usr/bin:/sbin:/bin' };
    spawn(program!, args, { env, stdio: [socket, socket, 'ignore'] }).unref();
    socket.destroy();
  });
  const frontEnd = createServer({ noDelay: true }, (client) => {
    const server = connect({ port: relay.directPort, host: LOOPBACK, noDelay: true });
    for (const [from, to, way] of [
      [client, server, 'to the server'],
      [server, client, 'from the server'],
    ] as const) {
      sockets.add(from);
      from.on('data', (bytes) => {
        if (relay.counted !== way && relay.counted !== 'both ways') return;
        relay.traffic += bytes.length;
        if (relay.traffic <= relay.cutAt) return;
        to.write(bytes.subarray(0, relay.cutAt - relay.traffic));
        relay.cut();
      });
      from.pipe(to).on('error', () => undefined);
      from.on('close', () => (sockets.delete(from), to.destroy()));
    }
  });
  const relay: Relay = {
    directPort: await listen(backEnd),
    port: await listen(frontEnd),
    logins: 0,
    traffic: 0,
    counted: 'both ways',
    cutAt: Infinity,
    stall: () => sockets.forEach((socket) => socket.cork()),
    cut() {
      relay.cutAt = Infinity;
      for (const socket of sockets) socket.destroy();
    },
    close() {
      relay.cut();
      frontEnd.close();
      backEnd.close();
    },
  };
  return relay;
}
