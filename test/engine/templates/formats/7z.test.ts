import { expect } from 'vitest';
import { expectMended } from '../../../support/archive-checks.js';
import { cleanCuts } from '../../../support/format-damage.js';
import { editorOn } from '../../../support/editor.js';
import { groups, numbers, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const NEEDS = ['7z', 'bsdtar'];
const FILES = 'mkdir in; cd in; echo hello > a.txt; seq 200 > ünï.txt; seq 9 > c; touch empty; mkdir folder';
const made = (options: string) => `${FILES}; 7z a ${options} ../a.7z .; mv ../a.7z ../file; cd ..`;

function agreesWith7z({ all }, shell) {
  const listing = shell('7z l -slt -psecret file').split('----------')[1];
  const header = all.decoded_header ? 'decoded_header' : 'header';
  const valuesOf = (ending: string) =>
    Object.entries(all)
      .find(([path, { type }]) => path.startsWith(header) && path.endsWith(ending) && type.endsWith(']'))[1]
      .fields.map(({ value }) => value);
  const names = groups(listing, /^Path = (.*)/gm);
  expect(valuesOf('Data.Names').map((name) => name.replace(/\/$/, ''))).toEqual(names);
  expect(valuesOf('SubStreamsInfo.Digests.CRCs')).toEqual(numbers(listing, /^CRC = (\w+)/gm, 16));
  expect([all.StartHeaderCRC.checksum, all.NextHeaderCRC.checksum]).toEqual(['ok', 'ok']);
}

testFormat('7z solid', NEEDS, made(''), agreesWith7z);
testFormat('7z with a plain header', NEEDS, made('-mhc=off -ms=off -mtc -mta'), agreesWith7z);
testFormat('7z with four streams to a folder', NEEDS, made('-mf=BCJ2'), agreesWith7z);
testFormat('7z with encrypted files', NEEDS, made('-psecret'), agreesWith7z);
for (const method of ['lzma1', 'lzma2'])
  testFormat(
    `7z by libarchive, in ${method}`,
    NEEDS,
    `${FILES}; bsdtar --format 7zip --options compression=${method} -cf ../file *`,
    agreesWith7z,
  );

testFormat('7z with an encrypted header', NEEDS, made('-psecret -mhe'), ({ all }) => {
  expect(all['header.StreamsInfo.CodersInfo.Folders[0]'].meaning).toBe('AES');
  expect(all.decoded_header).toBeUndefined();
});

const STORED = made('-m0=Copy -mhc=off -ms=off');

testNeeding(...NEEDS)('the CRCs of a file and of both headers are mended', async () => {
  const checker = '7z t file > log; bsdtar -xOf file a.txt';
  expect(await expectMended('7z', STORED, ['find text:hello', 'write text:j'], checker)).toBe('jello\n');
});

testNeeding(...NEEDS)('a new name is accepted once the headers are mended', async () => {
  const edit = 'field-set header.FilesInfo.Properties[kName].Data.Names[2] z.txt';
  expect(await expectMended('7z', STORED, [edit], '7z l file')).toContain('z.txt');
});

testNeeding(...NEEDS)('an edit of a solid stream is not blessed', async () => {
  const { run } = await editorOn(makeFileWith(made('')).bytes);
  await run('goto 60', 'write 5a5a');
  await expect(run('fix-checksums')).rejects.toThrow(/cannot be worked out|damaged/);
});

testNeeding(...NEEDS)('damage to a stream or to an encoded header is found, as 7z finds it', async () => {
  for (const at of ['60', '$(($(wc -c < file) - 60))']) {
    const { bytes, shell } = makeFileWith(`${made('')}; printf ZZ | dd of=file bs=1 seek=${at} conv=notrunc`);
    expect(() => shell('7z t file')).toThrow();
    expect((await reportOfFile(bytes)).error).toMatch(/damaged|wrong checksum/);
  }
});

testNeeding(...NEEDS)('an archive cut anywhere is at fault, and what follows one is not', async () => {
  const { bytes } = makeFileWith(made(''));
  expect(await cleanCuts('7z', bytes)).toEqual([]);
  const { all, error } = await reportOfFile(Buffer.concat([bytes, Buffer.from('more')]));
  expect([error, all.trailing_data.size]).toEqual([undefined, 4]);
});
