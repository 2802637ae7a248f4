import * as fs from 'node:fs';
import { expect } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { board, BOARD_NEEDS, holds, MIB, onEachBoard, siblings } from '../../support/remote.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';

const CONTENT = seededBytes(MIB + 5000);
const EDITS = ['write 01', 'insert 02', 'resize 1M', 'resize 1025K'];

/** Gives the message of the first failure, after which the file must be as it was. */
async function saveInEveryWay(sshd) {
  const path = scratchFile(CONTENT);
  fs.chmodSync(path, 0o640);
  let [saved, message] = [CONTENT, undefined];
  try {
    const { run, bytes } = await editorOn(sshd.url(path));
    for (const edit of EDITS) {
      await run(edit);
      const edited = await bytes();
      await run('save');
      saved = edited;
    }
    expect(
      saved.equals(Buffer.concat([Buffer.of(1, 2), CONTENT.subarray(1, MIB - 1), Buffer.alloc(1024)])),
    ).toBe(true);
  } catch (error) {
    ({ message } = error);
  }
  expect([holds(path, saved), siblings(path), fs.statSync(path).mode & 0o777], message).toEqual([
    true,
    ['data.bin'],
    0o640,
  ]);
  return message;
}

const POSIX = 'chmod chown date dd ln ls mv rm'.split(' ');

for (const tool of [...POSIX, 'md5sum', 'readlink', 'stat']) {
  testNeeding(...BOARD_NEEDS)(`without ${tool}, every save works or one line names it`, async () => {
    const message = await saveInEveryWay(await board('Dropbear', { without: [tool] }));
    expect(message ?? tool).toMatch(new RegExp(`^.*\\b${tool}\\b.*$`));
  });
}

onEachBoard(
  'a few programs of POSIX are enough, with no /proc',
  { only: ['sh', ...POSIX], hidesProc: true },
  async (sshd) => {
    expect(await saveInEveryWay(sshd)).toBeUndefined();
  },
);

onEachBoard('dd and ls alone take every save', { only: ['sh', 'dd', 'ls'] }, async (sshd) => {
  expect(await saveInEveryWay(sshd)).toBeUndefined();
});

onEachBoard('a missing dd is named', { without: ['dd'] }, async (sshd) => {
  expect(await saveInEveryWay(sshd)).toMatch(/^.*\bdd\b.*$/);
});
