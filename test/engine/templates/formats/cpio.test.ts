import { expect } from 'vitest';
import { expectMended, lines, python } from '../../../support/archive-checks.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { labels, numbers, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const NEEDS = ['cpio', 'bsdtar', 'python:struct'];
const FILES = 'mkdir in; cd in; echo hello > a; seq 20 > bc; mkdir def; ln -s a link; ln bc hard; cd ..';
const archive = (format: string) => `(cd in; ls | cpio --quiet -o -H ${format})`;
const made = (format: string) => `${FILES}; ${archive(format)} > file\n`;

/** Swaps the bytes of each header's words. */
const SWAP = python(`data, at = bytearray(open('file', 'rb').read()), 0
while data[at]:
  words = struct.unpack_from('<13H', data, at); struct.pack_into('>13H', data, at, *words)
  at += 26 + (words[10] + 1 & ~1) + (words[12] + 1 & ~1)
open('file', 'wb').write(data)`);

function agreesWithBsdtar({ all }, shell) {
  expect(labels(all.members)).toEqual([...lines(shell('bsdtar -tf file')), 'TRAILER!!!']);
  const sizes = all.members.fields.map(({ name }) => all[`members${name}.data`]?.size ?? 0);
  expect(sizes).toEqual([...numbers(shell('cpio -tv < file'), / (\d+) \w{3} [ \d]\d /g), 0]);
  expect(all['members[0].c_mode'].meaning).toBe(`0o100${shell('stat -c %a in/a').trim()}`);
}

testFormat('cpio newc', NEEDS, made('newc'), agreesWithBsdtar);
testFormat('cpio crc', NEEDS, made('crc'), agreesWithBsdtar);
testFormat('cpio odc', NEEDS, made('odc'), agreesWithBsdtar);
testFormat('cpio binary', NEEDS, made('bin'), agreesWithBsdtar);
testFormat('cpio binary, big-endian', NEEDS, made('bin') + SWAP, agreesWithBsdtar);

testNeeding(...NEEDS)('the sum of an edited file is mended', async () => {
  const checker = 'cpio --quiet -i --only-verify-crc < file 2>&1 | (! grep .); bsdtar -xOf file a';
  expect(await expectMended('cpio', made('crc'), ['find text:hello', 'write text:j'], checker)).toBe(
    'jello\n',
  );
});

testNeeding(...NEEDS, 'gzip')('an initramfs is read up to its compressed part', async () => {
  const { bytes, shell } = makeFileWith(
    `${made('newc')}head -c 1024 /dev/zero >> file; ${archive('crc')} >> file; gzip < in/a | tee rest >> file`,
  );
  const { all, error } = await reportOfFile(bytes);
  const names = [...lines(shell('cpio -t < file')), 'TRAILER!!!'];
  expect([error, labels(all.members)]).toEqual([undefined, [...names, ...names]]);
  expect(all.trailing_data.size).toBe(Number(shell('wc -c < rest')));
});

testNeeding(...NEEDS)('an archive can be cut only in the zeros after its trailer', async () => {
  for (const format of ['newc', 'odc', 'bin']) {
    const { bytes } = makeFileWith(`echo hello > a; echo a | cpio --quiet -o -H ${format} > file`);
    const { all } = await reportOfFile(bytes);
    const whole = bytes.subarray(0, all['members[1].padding'].offset);
    expect(await cleanCuts('cpio', Buffer.concat([whole, whole.subarray(0, 9)]))).toEqual([whole.length]);
  }
});

testNeeding(...NEEDS)('a wrong size shows where the next header should be', async () => {
  const { bytes } = makeFileWith(made('newc'));
  bytes.write('00000010', 54);
  expect((await reportAs('cpio', bytes)).error).toBe('members[1].c_magic: no header starts here');
});
