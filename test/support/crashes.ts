import * as fs from 'node:fs';
import { expect, vi } from 'vitest';
import { safetyOf } from '../../source/commands/storage/state.js';
import { thisOwner } from '../../source/engine/storage/state-folder/owner.js';
import { DEAD_OWNER, onScreen } from './on-screen.js';
import { privateState } from './safety.js';

type Session = Awaited<ReturnType<typeof onScreen>>;

/** A private state folder, and ways to leave logs in it. */
export function crashes() {
  const stateFiles = privateState();
  vi.stubEnv('TMUX', undefined);
  const logs = () => stateFiles().filter((path) => path.endsWith('.log'));
  /** Leaves the state folder as a crash would, once the log has caught up. */
  async function crash({ editor }: Session) {
    const { document } = editor.view;
    const log = safetyOf(document).log!;
    await expect.poll(() => log.state, { interval: 20, timeout: 30_000 }).toBe('safe');
    const path = logs().find((name) => name.includes(thisOwner()))!;
    await expect.poll(() => /"(checksum|fingerprint)"/.test(fs.readFileSync(path, 'latin1'))).toBe(true);
    const left = path.replace(thisOwner(), DEAD_OWNER);
    fs.renameSync(path, left);
    await document.close();
    editor.documents.length = 0;
    return left;
  }
  async function crashAfter(path: string, ...edits: string[]) {
    const session = await onScreen(path, { create: true });
    await session.run(...edits);
    return { wanted: await session.bytes(), log: await crash(session) };
  }
  return { stateFiles, logs, crash, crashAfter };
}
