import * as fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, vi } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { Refusal } from '../../../../source/engine/storage/ssh/remote-client.js';
import { SftpFile } from '../../../../source/engine/storage/ssh/sftp-file.js';
import { openStore } from '../../../../source/engine/storage/stores/open-store.js';
import { FAR_SIDES, watchRequests } from '../../../support/far-side.js';
import { scratchFile, seededBytes, testNeeding } from '../../../support/scratch.js';

afterEach(() => vi.restoreAllMocks());

/** Holds answers back until nothing more is asked without them, and counts how often that happens. */
async function roundTripsOf(work: () => Promise<unknown>) {
  let [waiting, trips, isDone] = [[] as { answer: Promise<unknown>; deliver(): void }[], 0, false];
  const stop = watchRequests(({ send }) => {
    const answer = send();
    answer.catch(() => undefined);
    return new Promise((resolve) => waiting.push({ answer, deliver: () => resolve(answer) }));
  });
  // Long work lets others run now and then, which is no wait for an answer.
  vi.spyOn(Job.prototype, 'checkpoint').mockResolvedValue();
  const done = work().finally(() => (isDone = true));
  while (!isDone) {
    await nextTurn();
    const round = waiting;
    waiting = [];
    await Promise.allSettled(round.map(({ answer }) => answer));
    if (round.length > 0 && !isDone) trips++;
    for (const { deliver } of round) deliver();
  }
  stop();
  for (const { deliver } of waiting) deliver();
  await done;
  return trips;
}

for (const { name, needs, use } of FAR_SIDES) {
  testNeeding(needs)(`over ${name}, what does not depend on an answer is sent together`, async () => {
    use();
    const wanted = seededBytes(4 << 20);
    const path = scratchFile(wanted);
    await (
      await openStore(`ssh://far${scratchFile('logs in')}`)
    ).close!();
    let store!: Awaited<ReturnType<typeof openStore>>;
    const open = async () => {
      store = await openStore(`ssh://far${path}`, { interactive: true });
      await store.source.read(0n, new Uint8Array(16_384));
    };
    const saveAt = (offsets: number[]) => {
      let content = Rope.over(store.source);
      for (const offset of offsets)
        content = content.splice(BigInt(offset), 1n, Rope.of(Uint8Array.of((wanted[offset]! ^= 0xff))));
      return roundTripsOf(() => store.save!(content, {}, new Job()));
    };
    expect(await roundTripsOf(open)).toBeLessThanOrEqual(3);
    expect(await saveAt([70_000])).toBeLessThanOrEqual(5);
    expect(await saveAt(Array.from({ length: 100 }, (_, index) => index * 40_000))).toBeLessThanOrEqual(5);
    // As in a file that is not the user's own.
    vi.spyOn(SftpFile.prototype, 'set').mockRejectedValue(new Refusal('permission denied', 'denied'));
    expect(await saveAt([9])).toBeLessThanOrEqual(7);
    expect(fs.readFileSync(path).equals(wanted)).toBe(true);
  });
}
