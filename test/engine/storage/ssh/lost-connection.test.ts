// Cuts the connection at every request of a save in turn, before the server gets it and before its reply comes.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, expect, vi } from 'vitest';
import { editorOn } from '../../../support/editor.js';
import { FAR_SIDES, watchRequests } from '../../../support/far-side.js';
import { scratchFile, seededBytes, testNeeding } from '../../../support/scratch.js';

afterEach(() => vi.restoreAllMocks());

function cutAt(count: number, isDelivered: boolean) {
  let wasRead = false;
  const stop = watchRequests(async ({ channel, isRead, send }) => {
    // A run of reads counts as one step.
    const isStep = !isRead || !wasRead;
    wasRead = isRead;
    if (isStep && count-- === 0) {
      if (isDelivered) await send().catch(() => undefined);
      state.hasCut = true;
      channel.close('cut');
    }
    return send();
  });
  const state = { hasCut: false, stop };
  return state;
}

const SAVES = {
  overwrite: [100_000, ['write 0102', 'goto 70000', 'write 03']],
  'insertion in place': [20_000, ['goto 5', 'insert 0102']],
  'removal in place': [20_000, ['select 5:300', 'delete']],
  rename: [1_100_000, ['insert 0102']],
} as const;

// Each step costs a shell some hundreds of processes. Without /proc, it connects again in just the same way.
const CASES = FAR_SIDES.slice(0, 2).flatMap((side) =>
  Object.entries(SAVES).map((save) => [side, ...save] as const),
);

for (const [side, kind, [size, edits]] of CASES) {
  testNeeding(side.needs)(
    `${kind}, ${side.name}: wherever the connection is lost, the next save succeeds`,
    async () => {
      side.use();
      const old = seededBytes(size);
      for (let step = 0; ; step++) {
        const path = scratchFile(old);
        const { editor, run, bytes } = await editorOn(`ssh://localhost${path}`);
        await run(...edits);
        const wanted = await bytes();
        const state = cutAt(step >> 1, step % 2 === 1);
        const isSaved = await run('save').then(
          () => true,
          () => false,
        );
        state.stop();
        expect(editor.view.document.modified).toBe(!isSaved);
        const left = fs.readFileSync(path);
        if (isSaved || kind === 'rename')
          expect(left.equals(wanted) || (!isSaved && left.equals(old))).toBe(true);
        await run('save');
        expect(fs.readFileSync(path).equals(wanted), `step ${step}`).toBe(true);
        expect((await bytes()).equals(wanted)).toBe(true);
        expect(fs.readdirSync(dirname(path)), `step ${step}`).toEqual(['data.bin']);
        await editor.view.document.close();
        if (!state.hasCut) return expect(step).toBeGreaterThan(20);
      }
    },
    300_000,
  );
}
