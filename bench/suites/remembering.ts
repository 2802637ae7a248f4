import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FILES, LIMITS, type Entry } from '../../source/engine/remembering/entries.js';
import { addEntries } from '../../source/engine/remembering/memory-folder.js';
import { FOLDER, hexink, median, timeRatio, type Suite } from '../harness.js';
import { MIB, randomFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

const ROUNDS = 31;
const RIGHT = '\x1bOC';

/** Every list at its limit of entries, and the whole at its limit of bytes. `file` has a place. */
function fillStore(state: string, file: string): void {
  const entries = ['search', 'replace', 'goto', 'command-line', FILES].flatMap((list) =>
    Array.from({ length: LIMITS.listEntries }, (_, time): Entry => {
      const text = `/${time}`.padEnd(220, 'x');
      return list === FILES ? { list, text, time, place: '4096' } : { list, text, time };
    }),
  );
  process.env.XDG_STATE_HOME = state;
  addEntries([...entries, { list: FILES, text: file, time: Date.now(), place: '4096' }]);
}

/** Milliseconds to the first screen, and to the answer to the first key. */
async function timeStart(file: string, state: string): Promise<[screen: number, key: number]> {
  const run = new PtyRun(hexink(file), { XDG_STATE_HOME: state });
  const screen = await run.arrivalOf(/Quit/);
  run.send(RIGHT);
  const key = await run.arrivalOf(/./s);
  await run.end();
  return [screen - run.startedAt, key - run.startedAt];
}

export const suite: Suite = {
  title: 'Memory between runs',
  needs: [],
  async run(report) {
    const file = randomFile(MIB);
    const [full, empty] = [mkdtempSync(join(FOLDER, 'state-')), mkdtempSync(join(FOLDER, 'state-'))];
    fillStore(full, file);
    const [withStore, without]: [number[][], number[][]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      withStore.push(await timeStart(file, full));
      without.push(await timeStart(file, empty));
    }
    for (const [index, what] of ['bytes on screen', 'first key answered'].entries()) {
      const middle = (rounds: number[][]): number => median(rounds.map((times) => times[index]!));
      report(
        timeRatio(
          `Start to ${what}, with a full store`,
          middle(withStore),
          'with none',
          middle(without),
          1.1,
        ),
      );
    }
    for (const state of [full, empty]) rmSync(state, { recursive: true });
  },
};
