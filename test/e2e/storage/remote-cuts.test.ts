// A link that is cut at many bytes of a save. `npm run soak` tries other bytes, and more of them.
import * as fs from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { LOOPBACK, startRelay } from '../../support/relay.js';
import {
  board,
  BOARD_NEEDS,
  failure,
  holds,
  MIB,
  onEachServer,
  patched,
  runBatch,
  siblings,
} from '../../support/remote.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';
import { seeds } from '../../support/seeds.js';
import { loopDevice } from '../../support/system.js';

const twoWrites = (byte: string) => ['goto 5', `write ${byte}${byte}`, 'goto 9000', `write ${byte}`];

const SAVES = {
  'an overwrite': { size: 16_384, edits: twoWrites },
  'an overwrite of a device': { size: 16_384, edits: twoWrites, isDevice: true },
  'a deletion in place': { size: 16_384, edits: () => ['goto 15000', 'delete'] },
  'an insertion by rename': {
    size: MIB + 5000,
    edits: (byte) => ['goto 5', `insert ${byte}`],
    isAtomic: true,
  },
};

/** Spreads any run of seeds evenly between 0 and 1. */
const fractionOf = (seed: number) => (seed * 0.618_033_988_75) % 1;

async function cutSaves(link, url, { size, edits, isDevice = false, isAtomic = false }, count: number) {
  const image = scratchFile(seededBytes(size));
  const path = isDevice ? loopDevice(image) : image;
  const { editor, run, bytes, messages } = await editorOn(url(path), { writable: true });
  let [round, failures] = [0, 0];
  const edit = () => run(...edits((++round % 256).toString(16).padStart(2, '0')));
  for (const way of ['to the server', 'from the server']) {
    await edit();
    Object.assign(link, { counted: way, traffic: 0 });
    await run('save');
    const length = link.traffic;
    for (const seed of seeds(way === 'to the server' ? count : count / 3)) {
      const old = fs.readFileSync(path);
      await edit();
      const [edited, cutAt] = [await bytes(), Math.floor(length * fractionOf(seed))];
      const place = `cut after ${cutAt} of ${length} bytes ${way}`;
      Object.assign(link, { traffic: 0, cutAt });
      messages.length = 0;
      const error = await run('save').catch((error) => error);
      if (error) {
        failures++;
        expect(error.message, place).toMatch(/^.*connection.*$/i);
        if (isAtomic) expect(holds(path, old) || holds(path, edited), place).toBe(true);
        await run('save').catch((error) => expect.fail(`${place}: ${error.message}`));
      }
      link.cutAt = Infinity;
      // After a cut that came once the save had counted, a warning names what may be left.
      const unnamed = siblings(image).filter((name) => !messages.join().includes(`${name} may be left`));
      expect([holds(path, edited), unnamed], place).toEqual([true, ['data.bin']]);
      if (editor.view.document.store.status === 'disconnected') await run('refresh');
      expect(siblings(image), place).toEqual(['data.bin']);
    }
  }
  expect(failures).toBeGreaterThan(0);
}

for (const [name, save] of Object.entries(SAVES)) {
  const needs = save.isDevice ? ['root', 'losetup'] : [];
  onEachServer(
    `${name} that is cut is whole after the next save`,
    (sshd) => cutSaves(sshd, sshd.url, save, 3),
    needs,
  );

  // SSH drops a packet that is cut short. With no SSH between, the shell is left with half a command.
  testNeeding(...BOARD_NEEDS, ...needs)(
    `BusyBox alone: ${name} that is cut is whole after the next save`,
    async () => {
      const { root, url } = await board('Dropbear');
      const link = await startRelay(() => root.enter(['/bin/sh']));
      onTestFinished(link.close);
      process.env.HEXINK_SSH = `exec busybox nc ${LOOPBACK} ${link.port} #`;
      await cutSaves(link, url, save, 18);
    },
  );
}

onEachServer(
  'a run that is cut leaves a file that the next run finds wholly old or wholly new',
  async (sshd) => {
    const old = seededBytes(16_384);
    const edited = patched(patched(old, 5, 0x77, 0x77), 9000, 0x77);
    const path = scratchFile(old);
    async function run(commands: string[], cutAt = Infinity) {
      Object.assign(sshd, { counted: 'to the server', traffic: 0, cutAt });
      return { ...(await runBatch(sshd.url(path), commands)), sent: sshd.traffic };
    }
    const commands = [...twoWrites('77'), 'save'];
    const [opening, whole] = [await run([]), await run(commands)];
    for (const seed of seeds(3)) {
      fs.writeFileSync(path, old);
      const cutAt = opening.sent + Math.floor((whole.sent - opening.sent) * fractionOf(seed));
      const cutOff = await run(commands, cutAt);
      if (cutOff.status !== 0) expect(cutOff).toMatchObject(failure('connection'));
      expect((await run([])).status).toBe(0);
      expect(holds(path, edited) || (cutOff.status !== 0 && holds(path, old)), `cut after ${cutAt}`).toBe(
        true,
      );
    }
  },
);
