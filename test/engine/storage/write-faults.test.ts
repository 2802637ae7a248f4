// A fault or a short count at every call of fs, for each way of writing a path.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname } from 'node:path';
import { describe, expect, test, onTestFinished } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { Rope } from '../../../source/engine/document/rope.js';
import type { Content } from '../../../source/engine/storage/content.js';
import { writePath } from '../../../source/engine/storage/write-path.js';
import { editorOn } from '../../support/editor.js';
import { privateState } from '../../support/safety.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';
import { loopDevice } from '../../support/system.js';

const [OLD, NEW] = [seededBytes(300_000), seededBytes(280_000, 2)];
const COUNTED = ['readSync', 'writeSync'];
const CALLS = [
  ...COUNTED,
  'openSync',
  'closeSync',
  'statSync',
  'lstatSync',
  'fsync',
  'ftruncateSync',
  'fchownSync',
  'renameSync',
  'unlinkSync',
];

/** Runs `work` with a fault at its Nth call. Gives the call that was struck, and what `work` threw. */
async function withFault(how: 'error' | 'short count', step: number, work: () => Promise<unknown>) {
  const calls = fs as unknown as Record<string, (...args: unknown[]) => unknown>;
  const originals = Object.fromEntries(
    (how === 'error' ? CALLS : COUNTED).map((name) => [name, calls[name]!]),
  );
  let [count, struck]: [number, string?] = [0];
  for (const [name, original] of Object.entries(originals)) {
    calls[name] = (...args) => {
      if (++count !== step) return original(...args);
      struck = name;
      if (how === 'short count') return original(...args.with(3, Math.ceil((args[3] as number) / 2)));
      const error = Object.assign(new Error(`EIO: injected fault, ${name}`), { code: 'EIO' });
      if (name === 'closeSync') original(...args);
      if (name === 'fsync') return process.nextTick(args[1] as () => void, error);
      throw error;
    };
  }
  syncBuiltinESMExports();
  const error = await work().then(
    () => undefined,
    (failure: Error) => failure,
  );
  Object.assign(fs, originals);
  syncBuiltinESMExports();
  return { struck, error };
}

const output = (content: Content) => async (path: string) => ({
  wanted: NEW,
  write: () => writePath(path, content, { writable: true, inputs: () => [] }, new Job()),
});

const save = (edits: string[]) => async (path: string) => {
  const { run, bytes, editor } = await editorOn(path, { create: true, writable: true });
  onTestFinished(() => editor.view.document.close());
  await run(...edits);
  return { wanted: await bytes(), write: () => run('save') };
};

const produced: Content = (sink) => [NEW.subarray(0, 999), NEW.subarray(999)].forEach((part) => sink(part));

const WAYS = [
  { way: 'a save in place', prepare: save(['write 0102', 'goto 280000', 'write 03']) },
  { way: 'a save by rename', prepare: save(['insert 01']) },
  { way: 'a save that moves bytes in place', prepare: save(['insert 01']), file: 'linked' },
  { way: 'a save with a backup', prepare: save(['set backup on', 'write 01']) },
  { way: 'a first save', prepare: save(['insert 01']), file: 'new' },
  { way: 'a copy over a file', prepare: output(Rope.of(NEW)) },
  { way: 'a report in a new file', prepare: output(produced), file: 'new' },
  { way: 'a report over a file', prepare: output(produced) },
  { way: 'a report over a linked file', prepare: output(produced), file: 'linked' },
];

describe.each(WAYS)('$way', ({ prepare, file }) => {
  test.each(['error', 'short count'] as const)(
    'with an %s at each call is new, or old with an error',
    async (how) => {
      privateState();
      const struckCalls = new Set<string>();
      // Step 0 strikes nothing, and loads the code.
      for (let step = 0; ; step++) {
        const path = scratchFile(OLD);
        if (file === 'linked') fs.linkSync(path, `${path}.link`);
        if (file === 'new') fs.unlinkSync(path);
        const { wanted, write } = await prepare(path);
        const { struck, error } = await withFault(how, step, write);
        const where = `${struck} at step ${step}: ${error}`;
        const bytes = fs.existsSync(path) ? fs.readFileSync(path) : undefined;
        const isOld = file === 'new' ? !bytes : bytes?.equals(OLD);
        expect(error ? isOld : bytes?.equals(wanted), where).toBe(true);
        if (how === 'short count' || !struck) expect(error, where).toBeUndefined();
        expect(
          fs.readdirSync(dirname(path)).filter((name) => name.startsWith('.')),
          where,
        ).toEqual([]);
        if (struck) struckCalls.add(struck);
        else if (step > 0) break;
      }
      expect([...struckCalls]).toContain('writeSync');
    },
  );
});

testNeeding('root', 'losetup')('a disk with an error at each call is new, or old with an error', async () => {
  privateState();
  const old = OLD.subarray(0, 512 * 580);
  const device = loopDevice(scratchFile(old));
  for (const prepare of [save(['write 0102', 'goto 280000', 'write 03']), output(produced)]) {
    for (let step = 0, struck: string | undefined = 'nothing yet'; struck || step === 1; step++) {
      fs.writeFileSync(device, old, { flush: true });
      const { wanted, write } = await prepare(device);
      const outcome = await withFault('error', step, write);
      const expected = outcome.error ? old : Buffer.concat([wanted, old.subarray(wanted.length)]);
      expect(fs.readFileSync(device).equals(expected), `${outcome.struck} at ${step}: ${outcome.error}`).toBe(
        true,
      );
      ({ struck } = outcome);
    }
  }
});
