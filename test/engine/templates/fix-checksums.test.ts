// Each result is judged by the format's own checkers.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { NegativeAnswer } from '../../../source/engine/base/errors.js';
import { editorOn } from '../../support/editor.js';
import { makeFileWith, RECIPES } from '../../support/format-files.js';
import { PYTHON, scratchFile, testNeeding } from '../../support/scratch.js';
import { definitionOf, reportOfFile } from '../../support/templates.js';

const python = (code: string) =>
  `${PYTHON} - <<'END'\nimport io, struct, sys, tarfile, zipfile, zlib\n${code}\nEND\n`;
const recipe = (name: string) => RECIPES[name][1];

const CHECKERS = {
  zip: `unzip -tq file; bsdtar -xOf file; bsdtar -xOf - < file; 7z t file
${python("assert not zipfile.ZipFile('file').testzip()")}`,
  tar: `tar -tf file; bsdtar -tf file 2>&1 | (! grep -i damaged)\n${python("tarfile.open('file').getmembers()")}`,
  gzip: 'gzip -t < file',
  png: 'pngcheck file',
  gpt: 'sgdisk -v file > log 2>&1; grep "No problems" log; ! grep -i "CRC\\|differ\\|match" log || false',
  ext4: 'e2fsck -fn file > log 2>&1; ! grep -i checksum log || false',
  pe: python("import pefile\nassert pefile.PE('file').verify_checksum()"),
};

const NEEDS = {
  zip: ['zip', 'unzip', 'bsdtar', '7z', 'python:zipfile'],
  tar: ['tar', 'bsdtar', 'python:tarfile'],
  gzip: ['gzip', 'python:zlib'],
  png: ['pngcheck', 'python:PIL'],
  gpt: ['sfdisk', 'sgdisk'],
  ext4: ['mke2fs', 'e2fsck'],
  pe: ['as', 'ld', 'python:pefile'],
};

const HELLO = 'echo hello > a.txt; seq 500 > b.txt';
const zipWith = (method: string, open = "'file'", more = '') =>
  python(`${more}
with zipfile.ZipFile(${open}, 'w', zipfile.${method}, compresslevel=${method === 'ZIP_BZIP2' ? 1 : 0}) as z:
  z.writestr('b.txt', 'first')
  z.writestr('a.txt', 'hello')`);
const UNSEEKABLE = `class Pipe:
  def __init__(self): self.write = open('file', 'wb', 0).write
  def flush(self): pass`;
const SET_SUM = `def set_sum(data, at, kind='B'):
  data[at + 148:at + 156] = b' ' * 8
  data[at + 148:at + 155] = b'%06o\\0' % sum(struct.unpack('512' + kind, data[at:at + 512]))`;
/** `change` alters `data`, an archive of two members of which the first holds one block of text. */
const tarWith = (format: string, member: string, change: string) =>
  python(`${SET_SUM}
out = io.BytesIO()
with tarfile.open(fileobj=out, mode='w', format=tarfile.${format}_FORMAT, encoding='utf8') as t:
  for name in 'aé', 'hello':
    i = tarfile.TarInfo(name); i.size = 6; ${member}
    t.addfile(i, io.BytesIO(b'words\\n'))
data = bytearray(out.getvalue())
${change}
open('file', 'wb').write(data)`);
const ext4With = (options: string) =>
  `mke2fs -q -t ext4 -g 1024 -O ^has_journal,^resize_inode,${options} file 4M`;
const pngWith = (options: string) =>
  python(`from PIL import Image, PngImagePlugin
a = Image.effect_mandelbrot((37, 21), (-2, -1, 1, 1), 50)
i = PngImagePlugin.PngInfo(); i.add_text('Title', 'hello', zip=True)
a.save('file', 'PNG', ${options})`);

const JELLO = ['find text:hello', 'write text:j'];
const flip = (path: string, at = 0) => [`field-select ${path}`, `select-none`, `goto +${at}`, 'write 5a'];
const DESCRIPTOR = ['field-set group_descriptors[2].bg_exclude_bitmap_lo 7', 'field-set s_volume_name other'];

const MENDED = {
  'zip stored': [`${HELLO}; zip -q -0 a.zip b.txt a.txt; mv a.zip file`, JELLO],
  'zip stored, Zip64': [`${HELLO}; zip -q -0 -fz a.zip b.txt a.txt; mv a.zip file`, JELLO],
  'zip stored, with descriptors': [zipWith('ZIP_STORED', 'Pipe()', UNSEEKABLE), JELLO],
  'zip deflated': [zipWith('ZIP_DEFLATED'), JELLO],
  'zip deflated, with descriptors': [zipWith('ZIP_DEFLATED', 'Pipe()', UNSEEKABLE), JELLO],
  'zip with 64-bit sizes and offsets': [zipWith('ZIP_STORED', "'file'", 'zipfile.ZIP64_LIMIT = 1'), JELLO],
  'zip with a new name': [recipe('zip'), ['field-set central_directory[1].file_name jello.txt']],
  'tar with a pax size': [
    tarWith(
      'PAX',
      "i.pax_headers = {'size': '6', 'comment': 'a size=9'}",
      "data[1148:1159] = b'0' * 11; set_sum(data, 1024)",
    ),
    JELLO,
  ],
  'tar with a base-256 size': [
    tarWith('GNU', 'pass', "data[124:136] = b'\\x80' + bytes(10) + b'\\6'; set_sum(data, 0)"),
    JELLO,
  ],
  'tar with signed sums': [tarWith('USTAR', 'pass', "set_sum(data, 0, 'b')"), JELLO],
  'tar with long names': [tarWith('GNU', "i.name += 'x' * 200", ''), ['field-set members[3].uname me']],
  ...Object.fromEntries(
    ['gnu', 'pax'].map((format) => [
      `tar with a sparse member, ${format}`,
      [
        `for i in $(seq 40); do echo $i | dd of=holes bs=8K seek=$i status=none; done; echo > hello
        tar -S --format=${format} -cf file holes hello`,
        ['field-set members[-1].uname me'],
      ],
    ]),
  ),
  'tar v7': [recipe('tar v7'), JELLO],
  'gzip with a header CRC': [
    python(`head = bytes([31, 139, 8, 2, 0, 0, 0, 0, 0, 3])
open('file', 'wb').write(head + struct.pack('<H', zlib.crc32(head) & 0xffff) + zlib.compress(b'hello', 0)[2:-4]
  + struct.pack('<II', zlib.crc32(b'hello'), 5))`),
    ['field-set OS 0', ...JELLO],
  ],
  png: [pngWith('pnginfo=i'), ['field-set keyword Other']],
  'png with frames': [pngWith('save_all=True, append_images=[a.rotate(90), a]'), ['field-set num_plays 3']],
  'gpt, main table': [recipe('gpt'), ['field-set partitions[0].PartitionName other']],
  'gpt, backup table': [recipe('gpt'), ['field-set backup_partitions[0].PartitionName other']],
  'gpt, again and again': [
    recipe('gpt'),
    ['', 'backup_', ''].flatMap((table, index) => [
      'fix-checksums',
      `field-set ${table}partitions[0].PartitionName name${index}`,
    ]),
  ],
  'gpt, header': [recipe('gpt'), flip('header.DiskGUID', 7).concat('write 0102')],
  'ext4 with crc32c': [ext4With('metadata_csum,^metadata_csum_seed,64bit -b 1024'), DESCRIPTOR],
  'ext4 with a seed, 32-bit': [ext4With('metadata_csum,metadata_csum_seed,^64bit -b 1024'), DESCRIPTOR],
  'ext4 with crc16': [ext4With('^metadata_csum,uninit_bg,^64bit -b 1024'), DESCRIPTOR],
  'ext4 with crc16, 64-bit': [ext4With('^metadata_csum,uninit_bg,64bit -b 1024'), DESCRIPTOR],
  'ext4 with clusters': [
    'mke2fs -q -t ext4 -b 4096 -C 16384 -O metadata_csum,bigalloc,^has_journal file 4M',
    ['field-set bg_block_bitmap_csum_lo 1', 'field-set bg_inode_bitmap_csum_hi 1'],
  ],
  pe: [recipe('pe'), ['field-set MajorImageVersion 9']],
};

const formatOf = (name: string) => /^\w+/.exec(name)[0];

for (const [name, [script, edits]] of Object.entries(MENDED)) {
  const format = formatOf(name);
  testNeeding(...NEEDS[format])(`${name}: is left alone while valid, and mended after an edit`, async () => {
    const { path, bytes: original, shell } = makeFileWith(script);
    const { run, bytes, editor } = await editorOn(original);
    shell(CHECKERS[format]);
    expect((await reportOfFile(original)).error).toBeUndefined();
    await run('fix-checksums');
    expect(editor.view.document.modified).toBe(false);
    await run(...edits);
    writeFileSync(path, await bytes());
    expect(() => shell(CHECKERS[format])).toThrow();
    await run('fix-checksums');
    writeFileSync(path, await bytes());
    shell(CHECKERS[format]);
    expect((await reportOfFile(readFileSync(path))).error).toBeUndefined();
  });
}

const PPMD = `${HELLO}; 7z a -mm=PPMd a.zip b.txt; mv a.zip file`;
const UNTOUCHED = 'nothing was changed';

const REFUSED = {
  'zip with damaged compressed data': [
    zipWith('ZIP_DEFLATED'),
    flip('local_files[1].file_data', 1),
    'damaged',
  ],
  'zip with another size': [
    recipe('zip'),
    ['field-set central_directory[0].uncompressed_size 1'],
    'stated size is 1',
  ],
  'zip with edited bzip2 data': [zipWith('ZIP_BZIP2'), flip('local_files[1].file_data', 20), 'damaged'],
  'zip with edited PPMd data': [PPMD, flip('local_files[0].file_data', 20), 'cannot be checked'],
  'zip that points nowhere': [
    recipe('zip'),
    ['field-set central_directory[0].relative_offset_of_local_header 1'],
    UNTOUCHED,
  ],
  'tar whose size hides data': [recipe('tar'), ['field-set members[0].size 0'], UNTOUCHED],
  'tar with a broken pax record': [tarWith('PAX', 'pass', ''), ['goto 512', 'write text:9'], 'pax record'],
  'gzip with another size': [recipe('gzip'), ['field-set members[1].ISIZE 9'], 'holds 6 bytes'],
  'png with a wrong length': [recipe('png'), ['field-set chunks[IDAT].length 9'], UNTOUCHED],
  'png with edited image data': [pngWith('compress_level=0'), flip('chunks[IDAT].data', 40), 'the image: '],
  'png with edited text': [pngWith('pnginfo=i'), flip('compressed_text', 4), 'the text: '],
  'gpt with no backup header': [recipe('gpt'), ['field-set backup_header.Signature data'], UNTOUCHED],
  'gpt with two edited tables': [
    recipe('gpt'),
    ['field-set partitions[0].PartitionName a', 'field-set backup_partitions[0].PartitionName b'],
    'partition table differ',
  ],
  'gpt that was damaged on disk': [
    `${recipe('gpt')}; printf x | dd of=file bs=1 seek=1080 conv=notrunc status=none`,
    [],
    'partition table differ',
  ],
  'ext4 with a new UUID': [ext4With('metadata_csum,^metadata_csum_seed -b 1024'), flip('s_uuid'), 'tune2fs'],
  'ext4 with an edited inode': [
    ext4With('metadata_csum -b 1024'),
    ['field-follow group_descriptors[0].bg_inode_table_lo', 'write 01'],
    'only e2fsck',
  ],
  'ext4 with too many groups': [
    ext4With('metadata_csum -b 1024'),
    ['field-set s_blocks_count_lo 99999'],
    UNTOUCHED,
  ],
};

for (const [name, [script, edits, cause]] of Object.entries(REFUSED)) {
  testNeeding(...NEEDS[formatOf(name)])(`${name}: is a negative answer that says what is left`, async () => {
    const { run, bytes } = await editorOn(makeFileWith(script).bytes);
    await run(...edits);
    const edited = await bytes();
    const error = await run('fix-checksums').catch((reason) => reason);
    expect(error).toBeInstanceOf(NegativeAnswer);
    expect(error.message).toContain(cause);
    if (cause === UNTOUCHED) expect((await bytes()).equals(edited)).toBe(true);
  });
}

testNeeding(...NEEDS.zip, ...NEEDS.ext4)('what could not be checked is named', async () => {
  for (const [script, warning] of [
    [PPMD, 'local_files[0]: its CRC cannot be checked'],
    [`${HELLO}; zip -q -P secret a.zip a.txt b.txt; mv a.zip file`, 'encrypted'],
    [recipe('ext4'), 'inodes, directories'],
  ]) {
    const { run, messages, editor } = await editorOn(makeFileWith(script).bytes);
    await run('fix-checksums');
    expect([messages, editor.view.document.modified]).toEqual([[expect.stringContaining(warning)], false]);
  }
});

testNeeding(...NEEDS.gpt)('undoing a saved copy does not count as an edit of it', async () => {
  const { run } = await editorOn(makeFileWith(recipe('gpt')).path);
  await run('field-set partitions[0].PartitionName other', 'fix-checksums', 'save', 'undo');
  await expect(run('fix-checksums')).rejects.toThrow('differ');
});

test('the message tells the mended checksums from those that were right', async () => {
  const sum = (name: string) => ({ name, type: 'uint8', checksum: { algorithm: 'sum8', from: 3, to: 4 } });
  const template = scratchFile(JSON.stringify(definitionOf(['a', 'b', 'c'].map(sum))), 'sums.json');
  const { run, messages } = await editorOn(Uint8Array.of(7, 0, 7, 7));
  await run(`template-apply ${template}`, 'fix-checksums', 'fix-checksums');
  expect(messages).toEqual(['Fixed 1 checksum; 2 were right already', 'Nothing to fix: 3 checksums checked']);
});

testNeeding('zip', 'unzip')('a member behind other data is mended in both its headers', async () => {
  const { path, shell } = makeFileWith(`echo hello > m; zip -q0 a.zip m; echo prefix | cat - a.zip > file`);
  const { run } = await editorOn(path);
  await run('template-apply zip', 'find text:hello', 'write 58');
  await run('fix-checksums', 'save');
  expect(shell('unzip -p file m || test $? = 1')).toBe('Xello\n');
  expect((await reportOfFile(readFileSync(path))).error).toBeUndefined();
});
