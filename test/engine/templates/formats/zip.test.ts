import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { expectMended, lines, python } from '../../../support/archive-checks.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { editorOn } from '../../../support/editor.js';
import { labels, testFormat } from '../../../support/format-checks.js';
import { makeFileWith, RECIPES } from '../../../support/format-files.js';
import { testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const NEEDS = ['zip', 'unzip', '7z', 'python:zipfile'];
const PLAIN = 'echo hello > a.txt; seq 90 > b.txt; zip -q -n a.txt a.zip a.txt b.txt';
/** A self-extractor holds the signatures that it looks for. */
const STUB = String.raw`printf '#!/bin/sh\nPK\3\4 PK\1\2 PK\5\6\n' > stub`;
const JELLO = ['find text:hello', 'write text:j'];

/** Writes three members by hand. `options` are Python's arguments. */
const packed = (options: string) =>
  python(String.raw`
def pack(gap=b'', order=1, descriptor=None, method=0, name=b'a.txt', flags=0, extra=b'', note=b''):
  out, entries = b'', []
  for name, text in (name, b'hello'), (b'b.txt', b'words' * 9), (b'c.txt', b''):
    data = zlib.compress(text)[2:-4] if method else text
    sums = zlib.crc32(text), len(data), len(text)
    middle = lambda sums: struct.pack('<5H3I2H', 20, flags | 8 * bool(descriptor), method, 0, 33, *sums, len(name), len(extra))
    entries.append(b'PK\1\2\24\0' + middle(sums) + struct.pack('<3H2I', len(note), 0, 0, 0, len(out)) + name + extra + note)
    out += b'PK\3\4' + middle((0, 0, 0) if descriptor else sums) + name + extra + data
    out += (struct.pack(descriptor, *sums) if descriptor else b'') + gap
    extra = b''
  directory = b''.join(entries[::order])
  return out + directory + b'PK\5\6' + struct.pack('<4H2IH', 0, 0, 3, 3, len(directory), len(out), 0)
field = lambda id, data: struct.pack('<HH', id, len(data)) + data
unicode = lambda id, old, new: field(id, struct.pack('<BI', 1, zlib.crc32(old)) + new.encode())
open('file', 'wb').write(pack(${options}))`);

/** Every member that unzip lists is shown once, with both its CRCs checked. */
function agreesWithUnzip({ all }, shell) {
  const names = lines(shell('zipinfo -1 file 2> /dev/null || test $? = 1')).filter(
    (line) => !line.includes(' '),
  );
  const apart = Object.values(all).filter(({ name }) => name === 'local_file');
  expect(labels(all.central_directory)).toEqual(names);
  expect(labels({ fields: [...all.local_files.fields, ...apart] }).sort()).toEqual(names.sort());
  const checked = Object.values(all).filter(({ name, checksum }) => name === 'crc_32' && checksum === 'ok');
  expect(checked.length).toBeGreaterThanOrEqual(2 * names.length);
}

const LAYOUTS = {
  'after a program': `${PLAIN}; ${STUB}; cat stub a.zip > file`,
  'after a program, adjusted': `${PLAIN}; ${STUB}; cat stub a.zip > b.zip; zip -qA b.zip; mv b.zip file`,
  'after the four bytes of a Java module': String.raw`${PLAIN}; printf 'JM\1\0' | cat - a.zip > file`,
  'of Python': python(`import os, zipapp
os.mkdir('app'); open('app/__main__.py', 'w').write('print("hello")')
zipapp.create_archive('app', 'file', '/usr/bin/python3')`),
  'with gaps': packed(String.raw`gap=b'..PK\3\4 PK\1\2'`),
  'with gaps, out of order, after a program': `${packed("gap=b'PK..', order=-1")}${STUB}; cat stub file > both; mv both file`,
  'out of order': packed('order=-1'),
  'with bare descriptors, stored': packed("descriptor='<3I'"),
  'with bare descriptors, deflated': packed("descriptor='<3I', method=8"),
  'with bare descriptors of 64 bits': packed("descriptor='<IQQ'"),
  'with bare descriptors and gaps': packed("descriptor='<3I', gap=bytes(8)"),
};

for (const [name, script] of Object.entries(LAYOUTS))
  testFormat(`zip ${name}`, NEEDS, script, agreesWithUnzip);

for (const name of [
  'after a program',
  'after a program, adjusted',
  'with gaps',
  'with bare descriptors, stored',
])
  testNeeding(...NEEDS)(`a member of a ZIP ${name} is mended`, async () => {
    const checker = python("z = zipfile.ZipFile('file'); assert not z.testzip(); print(z.read('a.txt'))");
    expect(await expectMended('zip', LAYOUTS[name], JELLO, checker)).toContain('jello');
  });

testNeeding(...NEEDS)('a member behind a gap is mended in both headers', async () => {
  const edit = 'field-set central_directory[1].local_file.file_data text:' + 'other'.repeat(9);
  expect(await expectMended('zip', LAYOUTS['with gaps'], [edit], 'unzip -p file b.txt')).toContain('other');
});

testNeeding(...NEEDS)('offsets of 64 bits count from the end of a prefix', async () => {
  const { bytes } = makeFileWith(
    python(`zipfile.ZIP64_LIMIT = 1
out = io.BytesIO()
with zipfile.ZipFile(out, 'w') as z: z.writestr('a', 'first'); z.writestr('b', 'hello')
open('file', 'wb').write(b'prefix' + out.getvalue())`),
  );
  const { all, values, error } = await reportOfFile(bytes);
  expect([error, all.prefix.size, all['central_directory[1].crc_32'].checksum]).toEqual([undefined, 6, 'ok']);
  const content = 'central_directory[1].extra_field[0].content';
  expect(values[`${content}.original_size`]).toBe(5);
  expect(values[`${content}.relative_header_offset`]).toBe(all['local_files[1]'].offset - 6);
});

testNeeding(
  ...NEEDS,
  'as',
  'ld',
)('an executable with a ZIP after it keeps its own template', async () => {
  const { bytes } = makeFileWith(`${RECIPES.elf[1]}; ${PLAIN}; cat a.zip >> file`);
  expect((await reportOfFile(bytes)).template).toBe('elf');
  const { all, error } = await reportAs('zip', bytes);
  expect([error, labels(all.local_files)]).toEqual([undefined, ['a.txt', 'b.txt']]);
});

testNeeding(...NEEDS)('a ZIP cut anywhere is at fault, and shows the members that are there', async () => {
  for (const name of ['after a program', 'with bare descriptors, stored'])
    expect(await cleanCuts('zip', makeFileWith(LAYOUTS[name]).bytes)).toEqual([]);
  const { bytes } = makeFileWith(`${PLAIN}; zip -q0 b.zip b.txt a.zip a.txt; head -c -30 b.zip > file`);
  const { all, error } = await reportOfFile(bytes);
  expect([Boolean(error), labels(all.local_files)]).toEqual([true, ['b.txt', 'a.zip', 'a.txt']]);
});

testNeeding(...NEEDS)('what follows the end record is trailing data, even another archive', async () => {
  const { bytes } = makeFileWith(`${PLAIN}; zip -q b.zip b.txt; cat a.zip b.zip > file`);
  const { all, error } = await reportOfFile(bytes);
  expect([error, all.trailing_data.offset]).toEqual([undefined, all.next_archive.offset]);
  expect(labels(all.local_files)).toEqual(['a.txt', 'b.txt']);
  expect(labels(all['next_archive.local_files'])).toEqual(['b.txt']);
});

testNeeding(...NEEDS)('a directory that unzip calls damaged is at fault', async () => {
  for (const [edit, cause] of [
    ['central_directory[1].relative_offset_of_local_header 1', 'no local header'],
    ['offset_of_central_directory 9000', 'the directory is not there'],
    ['size_of_central_directory 900', 'the directory has another size'],
    ['total_entries 18', 'another number of entries'],
    ['local_files[0].file_name c.txt', 'another method or name'],
  ]) {
    const { path, shell } = makeFileWith(`${PLAIN}; mv a.zip file`);
    const { run, bytes } = await editorOn(path);
    await run(`field-set ${edit}`);
    writeFileSync(`${path}.zip`, await bytes());
    expect(() => shell('unzip -t file.zip')).toThrow();
    expect((await reportOfFile(await bytes())).error).toContain(cause);
  }
});

testNeeding(...NEEDS)('a name is CP437 unless it is flagged as UTF-8, or is valid as that', async () => {
  for (const [options, name] of [
    [String.raw`name=b'gr\x81n\xe1'`, 'grünß'],
    ["name='grün'.encode()", 'grün'],
    [String.raw`name=b'gr\x81n', flags=0x800`, 'gr\ufffdn'],
  ]) {
    const { values } = await reportOfFile(makeFileWith(packed(options)).bytes);
    expect([values['local_files[0].file_name'], values['central_directory[0].file_name']]).toEqual([
      name,
      name,
    ]);
  }
});

testNeeding(...NEEDS)('a comment is shown once, and may look like an end record', async () => {
  const comment = String.raw`printf 'gr\x81n PK\5\6 and enough text to fill one' | zip -qz a.zip`;
  const { bytes } = makeFileWith(`${PLAIN}; ${comment}; mv a.zip file`);
  const { all, error } = await reportOfFile(bytes);
  expect([error, all['central_directory[1].crc_32'].checksum]).toEqual([undefined, 'ok']);
  expect(all['end_of_central_directory.comment'].value).toMatch(/^grün PK/);
});

testNeeding(...NEEDS)('the last part of a split archive shows the members that start in it', async () => {
  const split = 'head -c 70000 /dev/zero > big; echo hello > a; zip -q0 -s 64k a.zip big a; mv a.zip file';
  const { all, error } = await reportOfFile(makeFileWith(split).bytes);
  expect([error, labels(all.local_files), labels(all.central_directory)]).toEqual([
    undefined,
    ['a'],
    ['big', 'a'],
  ]);
});

testNeeding(...NEEDS)('a member that lies within another is not left half-mended', async () => {
  const { bytes } = makeFileWith(
    python(`inner = io.BytesIO()
with zipfile.ZipFile(inner, 'w') as z: z.writestr('a', 'hello')
with zipfile.ZipFile('file', 'w') as outer:
  outer.writestr('b', inner.getvalue())
  z.filelist[0].header_offset = 31; outer.filelist.append(z.filelist[0])`),
  );
  const { run } = await editorOn(bytes);
  await run(...JELLO);
  await expect(run('fix-checksums')).rejects.toThrow(/nothing was changed.*overlap/);
});

const UNICODE = packed("note=b'no', extra=unicode(0x7075, b'a.txt', 'ä.txt') + unicode(0x6375, b'no', 'nö')");

testFormat('zip with Unicode fields', NEEDS, UNICODE, ({ all }, shell) => {
  const [path, comment] = [0, 1].map((index) => `central_directory[0].extra_field[${index}].content`);
  expect(all[`${path}.UnicodeName`].value).toBe(lines(shell('zipinfo -1 file'))[0]);
  expect([all[`${path}.NameCRC32`].checksum, all[`${comment}.ComCRC32`].checksum]).toEqual(['ok', 'ok']);
});

testNeeding(...NEEDS)('a new name is not overruled by the Unicode path of the old one', async () => {
  const { path, shell } = makeFileWith(UNICODE);
  const { run, bytes } = await editorOn(path);
  await run('field-set central_directory[0].file_name z.txt', 'fix-checksums');
  writeFileSync(`${path}.zip`, await bytes());
  expect(shell('unzip -t file.zip')).toContain('testing: z.txt');
  expect((await reportOfFile(await bytes())).error).toBeUndefined();
});

const DATED = 'seq 300 > a.txt; touch -d 2020-02-03T04:05:06Z a.txt';

testFormat(
  'zip with times and owners',
  NEEDS,
  `${DATED}; zip -q a.zip a.txt; mv a.zip file`,
  ({ values }, shell) => {
    expect(values['local_files[0].extra_field[0].content.ModTime']).toContain('2020-02-03T04:05:06');
    expect(values['local_files[0].extra_field[1].content.UID']).toBe(Number(shell('id -u')));
  },
);

testFormat(
  'zip with AES',
  NEEDS,
  `${DATED}; 7z a -psecret -mem=AES192 a.zip a.txt; mv a.zip file`,
  ({ all }) => {
    const named = (wanted: string) => Object.values(all).find(({ name }) => name === wanted);
    expect(named('strength').meaning).toBe('AES-192');
    expect(named('Mtime').value).toContain('2020-02-03T04:05:06');
  },
);

const compressed = (method: string) => `${DATED}; 7z a -mm=${method} a.zip a.txt; mv a.zip file`;
const METHODS = {
  bzip2: compressed('BZip2'),
  'LZMA with an end mark': compressed('LZMA'),
  'LZMA with none': compressed('LZMA:eos=off'),
  xz: compressed('XZ'),
  zstd: `${DATED}; zstd -q a.txt; ${python(`with zipfile.ZipFile('file', 'w') as z:
  z.write('a.txt.zst', 'a.txt')
data, text = bytearray(open('file', 'rb').read()), open('a.txt', 'rb').read()
for at in 8, data.rfind(b'PK\\1\\2') + 10:
  struct.pack_into('<H', data, at, 93); struct.pack_into('<I', data, at + 6, zlib.crc32(text))
  struct.pack_into('<I', data, at + 14, len(text))
open('file', 'wb').write(data)`)}`,
};

for (const [name, script] of Object.entries(METHODS))
  testNeeding(...NEEDS, 'zstd')(`the CRC of a member in ${name} is checked and mended`, async () => {
    const edits = ['local_files', 'central_directory'].map((array) => `field-set ${array}[0].crc_32 1`);
    expect(await expectMended('zip', script, edits, '7z t file')).toContain('Everything is Ok');
  });

testNeeding(...NEEDS)('the archive after a program is set and mended without being named', async () => {
  const program = resolve('test/samples/templates/elf.bin');
  const { path, shell } = makeFileWith(`${PLAIN}; cat ${program} a.zip > file; zip -qA file`);
  const { run, bytes } = await editorOn(path);
  await run('field-set local_files[0].file_data text:jello!', 'fix-checksums');
  writeFileSync(`${path}.zip`, await bytes());
  expect(shell('unzip -p file.zip a.txt')).toBe('jello!');
});
