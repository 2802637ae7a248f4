// .ci/run runs this on the installed tarball, under each release of Node.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { batch, hexink, REAL_NODE } from '../../support/program.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import { ctrl, KEYS, startEditor } from '../../support/terminal.js';

test("a program is edited and saved on a user's first run, and again once there are caches", async () => {
  const home = scratchFolder();
  const env = { HOME: home, XDG_CACHE_HOME: undefined };
  const expected = readFileSync('/bin/sh');
  const path = scratchFile(expected);
  const caches = () =>
    readdirSync(home, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\/\w+-\w+\.cache$/.test(name))
      .map((name) => statSync(join(home, name)));

  for (const digits of ['c0ffee', 'decade']) {
    const editor = await startEditor([path], { env });
    editor.press(ctrl('g'), '9');
    await editor.shows('Read as 0x9');
    editor.press(KEYS.enter, digits, ctrl('s'), ctrl('q'));
    expect(await editor.exited()).toEqual({ exitCode: 0, signal: 0 });
    expected.write(digits, 9, 'hex');
    expect(readFileSync(path).equals(expected)).toBe(true);

    expect(batch(path, ['goto 9', `expect ${digits}`], [], { env }).status).toBe(0);
    expect(hexink(['find', digits, path], { env }).stdout).toMatch(/^0x00000009\n/);
  }
  // The Node that made the build has the build's caches.
  expect(caches()).toHaveLength(REAL_NODE === process.execPath ? 0 : 3);
});
