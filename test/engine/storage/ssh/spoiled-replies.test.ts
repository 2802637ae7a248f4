// Spoils each reply of each way of saving in turn: the right bytes and success, or the old bytes and an error.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { HexinkError } from '../../../../source/engine/base/errors.js';
import { Job } from '../../../../source/engine/base/job.js';
import { ZEROS } from '../../../../source/engine/document/pieces/repeat.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { encodePacket, Reply, Status } from '../../../../source/engine/storage/ssh/sftp-packet.js';
import { openStore } from '../../../../source/engine/storage/stores/open-store.js';
import { scratchFolder, seededBytes, testNeeding } from '../../../support/scratch.js';
import { afterFirstField, proxy, resized, SFTP_SERVER, type Meddler } from '../../../support/sftp-proxy.js';

vi.mock('../../../../source/engine/storage/ssh/ssh-process.js', async () => {
  const { startProxy } = await import('../../../support/sftp-proxy.js');
  return { startSsh: (_location, _mayPrompt, listener) => startProxy(listener) };
});
beforeEach(() => void (process.env.HEXINK_SSH = 'the-proxy'));
afterEach(() => ((proxy.meddle = undefined), proxy.cut()));

/** Changes the length of the data at the end of a packet, whose length field is at `at`. */
function withData(packet: Buffer, at: number, length: (old: number) => number) {
  const count = length(packet.readUInt32BE(at));
  const copy = resized(packet, at + 4 + count);
  copy.writeUInt32BE(count, at);
  return copy;
}

const spoilData =
  (length: (old: number) => number): Meddler =>
  async ({ forward }) => {
    const reply = await forward();
    return reply[4] === Reply.data ? withData(reply, 9, length) : reply;
  };

/** Each with the requests that it suits. */
const FAULTS: Record<string, [suits: RegExp, meddle: Meddler]> = {
  refused: [/./, ({ status }) => status(Status.failure)],
  'done but refused': [
    /write|close|setstat|rename|copy|link/,
    async ({ forward, status }) => (await forward(), status(Status.failure)),
  ],
  'ok but not done': [/./, ({ status }) => status(Status.ok)],
  'wrong type': [
    /write|close|sync|rename|copy/,
    ({ request }) => encodePacket(Reply.handle, [request.readUInt32BE(5), 'x']),
  ],
  'wrong number': [/write|close/, async ({ forward }) => (await forward()).fill(0x7f, 5, 9)],
  'cut after': [/write|close|setstat|rename|copy|link/, async ({ forward }) => void (await forward())],
  'no attributes': [
    /^[fl]?stat$/,
    ({ request }) => encodePacket(Reply.attributes, [request.readUInt32BE(5), 0]),
  ],
  'early end': [/^read/, ({ status }) => status(Status.endOfFile)],
  'short read': [/^read$/, spoilData((length) => length >> 1)],
  'long read': [/^read$/, spoilData((length) => length + 1)],
  'short write': [
    /write/,
    ({ request, forward }) =>
      forward(withData(request, afterFirstField(request) + 8, (length) => length >> 1)),
  ],
  'short copy': [
    /copy/,
    ({ request, forward }) => {
      const at = afterFirstField(request) + 16;
      request.writeBigUInt64BE(request.readBigUInt64BE(at) - 100n, at);
      return forward();
    },
  ],
};

const added = (length: number) => Rope.of(seededBytes(length, 2));
const overwrite = (old: Rope) => old.splice(5n, 3n, added(3)).splice(9000n, 2n, added(2));
const insert = (old: Rope) => old.splice(20_000n, 0n, added(3)).concat(added(5));
/** Cutting off more than a mebibyte goes by rename, and leaves little to send. */
const shorten = (old: Rope) => insert(old.slice(0n, 40_000n)).concat(Rope.over(ZEROS, 0n, 20_000n));
const [SMALL, LARGE] = [seededBytes(24_000), seededBytes(1_100_000)];

const WAYS: Record<string, [old: Buffer | undefined, edit: (old: Rope) => Rope, lacks?: string]> = {
  'in place': [SMALL, overwrite],
  'in place, growing, with no fsync': [SMALL, insert, 'fsync@openssh.com'],
  'in place, shrinking': [SMALL, (old) => old.slice(100n)],
  'by rename': [LARGE, shorten],
  'by rename with no copy-data, fsync or hardlink': [
    LARGE,
    shorten,
    'copy-data fsync@openssh.com hardlink@openssh.com',
  ],
  'a new file': [undefined, () => added(70_000)],
  'a new file with no posix-rename or fsync': [
    undefined,
    () => added(70_000),
    'posix-rename@openssh.com fsync@openssh.com',
  ],
};

for (const [way, [old, edit, lacks = '']] of Object.entries(WAYS)) {
  testNeeding(SFTP_SERVER)(
    `${way}: no spoiled reply gives wrong bytes`,
    async () => {
      const extensions = [
        'posix-rename@openssh.com',
        'fsync@openssh.com',
        'hardlink@openssh.com',
        'copy-data',
      ]
        .filter((name) => !lacks.includes(name))
        .flatMap((name) => [name, '1']);
      const greeting = encodePacket(Reply.version, [3, 'statvfs@openssh.com', '2', ...extensions]);
      const honest: Meddler = async ({ name, forward }) =>
        name === 'init' ? (await forward(), greeting) : forward();
      const wanted = Buffer.from(await edit(Rope.of(old ?? Buffer.alloc(0))).bytes());
      const folder = scratchFolder();
      let trials = 0;

      async function trial(spoiled: number, fault?: string) {
        const path = join(folder, String(trials++));
        const holds = (bytes?: Buffer) =>
          fs.existsSync(path) ? bytes?.equals(fs.readFileSync(path)) === true : !bytes;
        if (old) fs.writeFileSync(path, old, { mode: 0o640 });
        proxy.meddle = honest;
        const store = await openStore(`ssh://localhost${path}`, { create: true });
        const names: string[] = [];
        proxy.meddle = (exchange) =>
          (names.push(exchange.name) - 1 === spoiled ? FAULTS[fault!]![1] : honest)(exchange);
        const error = await store.save!(edit(Rope.over(store.source)), {}, new Job()).catch((error) => error);
        proxy.meddle = honest;
        const label = `${fault} at ${spoiled} (${names[spoiled]}): ${error}`;
        const wasCut = store.status === 'disconnected';
        if (!fault) expect(error).toBeUndefined();
        if (error) expect(error, label).toBeInstanceOf(HexinkError);
        if (error && wasCut) await (await openStore(`ssh://localhost${path}`, { create: true })).close!();
        // The rename of a new file, or one with no hard link to go back by, cannot be taken back.
        const mayBeDone = wasCut && /rename/.test(names[spoiled]!) && (!old || lacks.includes('hardlink'));
        expect(error ? holds(old) || (mayBeDone && holds(wanted)) : holds(wanted), label).toBe(true);
        if (old) expect(fs.statSync(path).mode & 0o777, label).toBe(0o640);
        await store.close!();
        fs.rmSync(path, { force: true });
        return names;
      }

      const names = await trial(-1);
      expect(names.some((name) => name.includes('rename'))).toBe(old !== SMALL);
      for (const [index, name] of names.entries()) {
        // Of a run of reads, such as the samples, the first and the last stand for all.
        if ([names[index - 1], name, names[index + 1]].every((other) => other === 'read')) continue;
        for (const [fault, [suits]] of Object.entries(FAULTS))
          if (suits.test(name)) await trial(index, fault);
      }
      expect(trials).toBeGreaterThan(40);
    },
    120_000,
  );
}
