import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { python } from '../../support/archive-checks.js';
import { editorOn } from '../../support/editor.js';
import { makeFileWith } from '../../support/format-files.js';
import { seededBytes, testNeeding } from '../../support/scratch.js';

const FILES = 'seq 900 > a.txt; seq 2000 > b.txt; seq 7 > c.txt; : > empty';
const NAMES = 'a.txt empty b.txt c.txt';
const NOISE = seededBytes(3001, 5);
const numbers = (count: number) => Array.from({ length: count }, (_, index) => `${index + 1}\n`).join('');

const zipWith = (method: string, options = '') =>
  python(`import zipfile
with zipfile.ZipFile('file', 'w', zipfile.${method}) as archive:
    for name in '${NAMES}'.split():
        with archive.open(name, 'w'${options}) as member: member.write(open(name, 'rb').read())`);
const UNZIP = python(`import zipfile
zipfile.ZipFile('../file').extractall()`);
const INFO_ZIP = 'unzip -tq ../file; unzip -q ../file';
const cpio = (format: string) => `printf '%s\\n' ${NAMES} | cpio --quiet -o -H ${format} > file`;

/** What each needs, how it is made, and how its own tool checks it and unpacks it. */
const ARCHIVES = {
  zip: [['zip', 'unzip'], `zip -q x.zip ${NAMES}; mv x.zip file`, INFO_ZIP],
  'zip, stored': [['zip', 'unzip'], `zip -q0 x.zip ${NAMES}; mv x.zip file`, INFO_ZIP],
  'zip, streamed': [['zip', 'unzip'], `zip -q - ${NAMES} | cat > file`, INFO_ZIP],
  'zip, streamed and stored': [['zip', 'unzip'], `zip -q0 - ${NAMES} | cat > file`, INFO_ZIP],
  'zip, streamed by bsdtar': [
    ['bsdtar', 'unzip'],
    `bsdtar --format zip -cf file ${NAMES}`,
    `${INFO_ZIP}; cat ../file | bsdtar -xf -`,
  ],
  zip64: [['zip', 'unzip'], `zip -q -fz x.zip ${NAMES}; mv x.zip file`, INFO_ZIP],
  'zip64 of Python': [['python:zipfile', 'unzip'], zipWith('ZIP_DEFLATED', ', force_zip64=True'), INFO_ZIP],
  'zip, bzip2': [['python:zipfile', 'bzip2'], zipWith('ZIP_BZIP2'), UNZIP],
  'zip, LZMA': [['python:zipfile', 'xz'], zipWith('ZIP_LZMA'), UNZIP],
  'zip after a program': [
    ['zip', 'unzip'],
    `zip -q x.zip ${NAMES}; cat /bin/true x.zip > y.zip; zip -qA y.zip; mv y.zip file`,
    INFO_ZIP,
  ],
  tar: [['tar'], `tar -cf file ${NAMES}`, 'tar -xf ../file'],
  'tar, pax': [['tar'], `tar --format=pax -cf file ${NAMES}`, 'tar -xf ../file'],
  'cpio, crc': [['cpio'], cpio('crc'), 'test -z "$(cpio --quiet -i < ../file 2>&1)"'],
  'cpio, odc': [['cpio'], cpio('odc'), 'cpio --quiet -i < ../file'],
  ar: [['ar'], `ar rcS file ${NAMES}`, 'ar x ../file'],
};

describe.each(Object.entries(ARCHIVES))('%s', (_, [needs, recipe, unpack]) => {
  testNeeding(...needs)(
    'members grow, shrink and empty in tabs side by side, and its own tool agrees',
    async () => {
      const { path, shell, bytes: original } = makeFileWith(`${FILES}; ${recipe}`);
      const { run, bytes } = await editorOn(path);
      for (const name of ['a.txt', 'empty', 'b.txt']) await run('tab 1', `open-inside --member ${name}`);
      expect(`${await bytes()}`).toBe(numbers(2000));
      await run('select-all', 'delete', 'save');
      await run('tab 3', 'insert text:filled', 'save', 'insert text:!', 'save');
      await run('tab 2', `insert hex:${NOISE.toString('hex')}`, 'save-all');
      shell(`mkdir out; cd out; ${unpack}`);
      const read = (name: string) => readFileSync(join(path, '../out', name), 'latin1');
      expect(NAMES.split(' ').map(read)).toEqual([
        NOISE.toString('latin1') + numbers(900),
        'filled!',
        '',
        numbers(7),
      ]);
      await run('tab 1', 'undo', 'undo', 'undo', 'undo');
      expect(await bytes()).toEqual(original);
    },
  );
});

const testZip = testNeeding('zip', 'unzip');
const zipFile = (flags = '') => makeFileWith(`${FILES}; zip -q ${flags} x.zip ${NAMES}; mv x.zip file`);

testZip('a member opens from its header, its data and its entry in the directory', async () => {
  const { bytes: archive } = zipFile();
  for (const offset of [
    archive.indexOf('b.txt'),
    archive.indexOf('b.txt') + 500,
    archive.lastIndexOf('b.txt'),
  ]) {
    const { run, bytes } = await editorOn(archive);
    await run(`goto ${offset}`, 'open-inside');
    expect(`${await bytes()}`).toBe(numbers(2000));
  }
});

testZip('members lists each once', async () => {
  const { run, answers } = await editorOn(zipFile().bytes);
  await run('members');
  expect(answers.map(({ data }) => `${data.name} ${data.codec}`)).toEqual([
    'a.txt deflate',
    'empty none',
    'b.txt deflate',
    'c.txt none',
  ]);
});

testZip('damage to another member is not blessed, and shows when that is opened', async () => {
  const { bytes: archive, path, shell } = zipFile('-0');
  archive[archive.indexOf('1999\n')] ^= 1;
  writeFileSync(path, archive);
  const { run, messages } = await editorOn(path);
  await run('open-inside', 'insert text:new', 'save', 'close', 'save', 'open-inside --member b.txt');
  expect(messages.at(-1)).toBe('the checksum that the zip has for this member is wrong');
  expect(shell('unzip -t file || true')).toMatch(/a\.txt +OK.*b\.txt +bad CRC/s);
});

testZip('an encrypted member is refused', async () => {
  const { run } = await editorOn(zipFile('-P secret').bytes);
  await expect(run('open-inside')).rejects.toThrow('cannot open "a.txt": it is encrypted');
});

for (const flags of ['', '-0'])
  testZip(`zip ${flags} amid other bytes keeps its room`, async () => {
    const { bytes: archive, path, shell } = zipFile(flags);
    const { run, bytes } = await editorOn(Buffer.concat([NOISE, archive, NOISE]));
    await run(`goto ${NOISE.length + 100}`, 'open-inside', `insert hex:${NOISE.toString('hex')}`);
    await expect(run('save')).rejects.toThrow('bytes over');
    await run('undo', 'select 4..end', 'delete', 'save', 'close');
    const result = await bytes();
    const middle = result.subarray(NOISE.length, NOISE.length + archive.length);
    expect(result).toEqual(Buffer.concat([NOISE, middle, NOISE]));
    writeFileSync(path, middle);
    expect(shell('unzip -tq file >&2; unzip -p file a.txt c.txt')).toBe(`1\n2\n${numbers(7)}`);
  });

for (const name of ['zip, stored', 'tar', 'cpio, crc', 'ar'])
  testNeeding(...ARCHIVES[name][0])(
    `${name} before other bytes shrinks with a warning, and grows back`,
    async () => {
      const original = Buffer.concat([makeFileWith(`${FILES}; ${ARCHIVES[name][1]}`).bytes, NOISE]);
      const { run, bytes, messages } = await editorOn(original);
      await run('open-inside --member a.txt', 'resize 5', 'save');
      expect(messages.at(-2)).toMatch(/shorter, and zeros after it keep what follows in place/);
      await run('undo', 'save', 'close');
      expect(await bytes()).toEqual(original);
    },
  );

testNeeding('python:zipfile')('the offsets of a large directory follow, in few edits', async () => {
  const { path, shell } = makeFileWith(
    python(`import zipfile
with zipfile.ZipFile('file', 'w') as archive:
    for number in range(1500): archive.writestr(str(number), str(number))`),
  );
  const { editor, run } = await editorOn(path);
  await run('open-inside', 'insert text:more', 'save', 'close');
  expect([...editor.view.document.content.pieces()].length).toBeLessThan(20);
  await run('save');
  expect(
    shell(
      python(`import zipfile
archive = zipfile.ZipFile('file')
print(archive.testzip(), archive.read('0'), archive.read('1499'))`),
    ),
  ).toBe("None b'more0' b'1499'\n");
});

describe('uImage', () => {
  const testImage = testNeeding('mkimage', 'gzip');
  const image = (options: string) =>
    makeFileWith(`${FILES}; gzip -9k b.txt; mkimage -A arm -O linux -n demo ${options} file`);
  const CHECK = "mkimage -l file | grep -q 'Data Size'";

  for (const stated of ['gzip', 'none'])
    testImage(`as the whole file it grows, with its compression given as ${stated}`, async () => {
      const { path, shell } = image(`-T kernel -C ${stated} -d b.txt.gz`);
      const { run } = await editorOn(path);
      await run('open-inside', `insert hex:${NOISE.toString('hex')}`, 'save-all');
      expect(shell(`${CHECK}; tail -c +65 file | gzip -d | tail -c +${NOISE.length + 1}`)).toBe(
        numbers(2000),
      );
    });

  testImage('a part of several grows, and the others stay aligned', async () => {
    const { path, shell } = image('-T multi -C none -d c.txt:a.txt:b.txt.gz');
    const { run } = await editorOn(path);
    await run('open-inside --member 0', 'insert text:abc', 'save-all');
    const part = (number: number) => `dumpimage -T multi -p ${number} -o part file >&2; gzip -dcf part`;
    expect(shell(`${CHECK}; ${part(0)}; ${part(2)}`)).toBe(`abc${numbers(7)}${numbers(2000)}`);
  });

  testNeeding('mkimage', 'lzma')(
    'amid other bytes it shrinks where zeros would harm its stream, and can grow back',
    async () => {
      const {
        bytes: alone,
        path,
        shell,
      } = makeFileWith(`${FILES}; lzma b.txt; mkimage -A arm -T kernel -C lzma -d b.txt.lzma file`);
      const { run, bytes } = await editorOn(Buffer.concat([NOISE, alone, NOISE]));
      const unpacked = async () => {
        await run('save', 'tab 1');
        const result = await bytes();
        expect(result.subarray(NOISE.length + alone.length)).toEqual(NOISE);
        writeFileSync(
          path,
          result.subarray(NOISE.length, NOISE.length + 64 + result.readUInt32BE(NOISE.length + 12)),
        );
        return shell(`${CHECK}; tail -c +65 file | lzma -d`);
      };
      await run(`goto ${NOISE.length}`, 'open-inside', 'select 100..end', 'delete');
      expect(await unpacked()).toBe(numbers(2000).slice(0, 100));
      await run('tab 2', 'undo');
      expect(await unpacked()).toBe(numbers(2000));
    },
  );

  for (const way of [['goto 64'], ['select 0..end-3001', 'open-inside']])
    testImage(`at the start of a larger image it moves nothing, after ${way.join(' and ')}`, async () => {
      const { bytes: alone, path, shell } = image('-T kernel -C gzip -d b.txt.gz');
      const { editor, run, bytes } = await editorOn(Buffer.concat([alone, NOISE]));
      await run(...way, 'open-inside', 'select 100..end', 'delete');
      while (editor.documents.length > 1) await run('save', 'close');
      const result = await bytes();
      expect(result.subarray(alone.length)).toEqual(NOISE);
      expect(result.readUInt32BE(12)).toBe(alone.length - 64);
      writeFileSync(path, result.subarray(0, alone.length));
      expect(shell(`${CHECK}; tail -c +65 file | gzip -d`)).toBe(numbers(2000).slice(0, 100));
    });
});

testNeeding('pngcheck', 'python:PIL')('the CRC of the PNG chunk around a stream is mended', async () => {
  const { path, shell, bytes } = makeFileWith(
    python(`from PIL import Image
Image.effect_mandelbrot((64, 64), (-2, -1, 1, 1), 50).save('file', 'PNG')`),
  );
  const { run } = await editorOn(path);
  await run(`goto ${bytes.indexOf('IDAT') + 4}`, 'open-inside', 'select 0:1300', 'fill 00', 'save-all');
  expect(shell('pngcheck file')).toMatch(/^OK/);
  expect(readFileSync(path).length).toBe(bytes.length);
  expect(readFileSync(path)).not.toEqual(bytes);
});

testNeeding(
  'tar',
  'xz',
  'zip',
  'unzip',
)('a member of a ZIP in a compressed tar is saved inward out', async () => {
  const { path, shell } = makeFileWith(`${FILES}; zip -q x.zip ${NAMES}; tar -cJf file c.txt x.zip a.txt`);
  const { run } = await editorOn(path);
  await run(
    'open-inside',
    'open-inside --member x.zip',
    'open-inside --member b.txt',
    'select-all',
    'delete',
  );
  await run('insert text:deep', 'save-all');
  expect(shell('mkdir out; cd out; tar -xf ../file; unzip -p x.zip b.txt c.txt; cat a.txt')).toBe(
    `deep${numbers(7)}${numbers(900)}`,
  );
});
