// Disk images and file systems, judged by their own tools. Nothing is mounted.
import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { editorOn } from '../../../support/editor.js';
import { groups, labels, number, numbers, testFormat } from '../../../support/format-checks.js';
import { makeFileWith, RECIPES } from '../../../support/format-files.js';
import { PYTHON, testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const TREE = `mkdir -p tree/folder; seq 3000 > tree/numbers.txt; echo hello > tree/folder/été.txt
  head -c 2048 /dev/zero > tree/boot.img`;

const squashfs = (options = '') => `${TREE}; mksquashfs tree file -quiet -no-progress ${options}`;
const iso = (options = '') => `${TREE}; xorriso -as mkisofs -quiet -no-pad -V DISC ${options} -o file tree`;
const BOOTABLE = '-J -b boot.img -no-emul-boot -eltorito-alt-boot -e numbers.txt -no-emul-boot';
const LONG_NAME = 'n'.repeat(200);
const ntfs = (options = '') => `truncate -s 3M file; mkntfs -FQq -L Été ${options} file; seq 3000 > numbers
  ntfscp -q file numbers numbers.txt; ntfscp -q file numbers ${LONG_NAME}`;
const qcow2 = (options: string) => `qemu-img create -q -f qcow2 -o ${options} file 1M
  qemu-io -c 'write 0 1k' -c 'write 512k 512' file`;
const luks = (options: string) => `printf key > key; truncate -s 3M file
  cryptsetup luksFormat -q --pbkdf pbkdf2 --pbkdf-force-iterations 1000 -s 256 ${options} file key`;
const LUKS2 = luks('--type luks2 --label été --offset 2048');

/** No tool adds a file without mounting. The root directory goes on in every second cluster. */
const exfat = (
  options: string,
  longest = 200,
) => `truncate -s 4M file; mkfs.exfat -L Été -b 4096 ${options} file; ${PYTHON} - <<'END'
import struct
image = bytearray(open('file', 'rb').read())
fat, _, heap, _, cluster = struct.unpack_from('<5I', image, 80)
size = 512 << image[109]
start = lambda number: heap * 512 + (number - 2) * size
def checksum(data, total=0):
  for byte in data: total = ((total >> 1 | total << 15) + byte) & 0xffff
  return total
entries = image[start(cluster):][:96]
for name in 'hello.txt', 'été', 'b' * 60, 'c' * ${longest}:
  text = name.encode('utf-16le')
  parts = [bytes([0xc1, 0]) + text[at:at + 30].ljust(30, bytes(1)) for at in range(0, len(text), 30)]
  stream = struct.pack('<BBxBH26x', 0xc0, 1, len(name), checksum(name.upper().encode('utf-16le')))
  head = bytes([0x85, len(parts) + 1])
  rest = struct.pack('<H2x3I12x', 0x20, *[0x58210000] * 3) + stream + b''.join(parts)
  entries += head + struct.pack('<H', checksum(head + rest)) + rest
for at in range(0, len(entries), size):
  image[start(cluster):start(cluster) + size] = entries[at:at + size].ljust(size, bytes(1))
  image[start(2) + (cluster - 2) // 8] |= 1 << (cluster - 2) % 8
  struct.pack_into('<I', image, fat * 512 + cluster * 4, cluster + 2 if at + size < len(entries) else 0xffffffff)
  cluster += 2
open('file', 'wb').write(image)
END
`;
const EXFAT = exfat('-c 512');
const FAT_WITH_NAMES = `mkfs.fat -C file 128; echo hi > 'Été long.txt'; mcopy -i file 'Été long.txt' ::
  mlabel -i file ::NÉE`;

const NEEDS = {
  squashfs: ['mksquashfs'],
  iso9660: ['xorriso'],
  ntfs: ['mkntfs'],
  exfat: ['mkfs.exfat', 'python:struct'],
  qcow2: ['qemu-img'],
  luks: ['cryptsetup'],
  mbr: ['sfdisk'],
  gpt: ['sfdisk', 'sgdisk'],
  fat: ['mkfs.fat', 'mcopy'],
  ext4: ['mke2fs'],
  sqlite: ['sqlite3'],
};

/** Each fails on a file that it finds fault with. */
const CHECKERS = {
  squashfs: 'unsquashfs -l file',
  iso9660: 'xorriso -indev file -find /',
  ntfs: 'ntfsfix -n file && ntfsls file',
  // With -n, fsck.exfat 1.2 can ask one question for ever.
  exfat:
    'cp file copy; timeout 20 fsck.exfat -y copy > log; cmp file copy; ! grep -i "error\\|corrupt" log || false',
  qcow2: 'qemu-img check -f qcow2 file',
  luks: 'cryptsetup luksDump file',
  fat: 'fsck.fat -n file > log || true; ! grep -i "checksum\\|differ" log || false',
  gpt: 'sgdisk -v file > log 2>&1; ! grep -i "caution\\|warning" log || false',
  ext4: 'e2fsck -fn file',
  sqlite: 'test "$(sqlite3 file "pragma integrity_check")" = ok',
};

function compareSquashfs({ all, values }, shell) {
  const text = shell('unsquashfs -s file');
  expect(values['superblock.bytes_used']).toBe(number(text, 'Filesystem size'));
  expect(values['superblock.inodes']).toBe(number(text, 'Number of inodes'));
  expect(text).toContain(`Compression ${all['superblock.compression'].meaning}`);
  expect(values['superblock.fragments']).toBe(number(text, 'Number of fragments'));
  // LZO cannot be decoded.
  if (!text.includes('Compression lzo'))
    expect(all['fragment_table.blocks[0].data.entries']?.fields.length ?? 0).toBe(
      values['superblock.fragments'],
    );
  expect(values['id_table.blocks[0].data.ids[0]']).toBe(Number(shell('id -u')));
  if (all.compressor_options) {
    const [option] = all['compressor_options.options'].fields;
    expect(text).toMatch(option.name === 'version' ? /High Compression/ : new RegExp(` ${option.value}\n`));
  }
}

for (const [variant, options] of Object.entries({
  gzip: '-Xcompression-level 2',
  xz: '-comp xz -Xdict-size 8K',
  lzma: '-comp lzma',
  lzo: '-comp lzo',
  lz4: '-comp lz4 -Xhc',
  zstd: '-comp zstd -Xcompression-level 3',
  bare: '-noI -no-fragments -no-exports -no-xattrs -nopad',
}))
  testFormat(`squashfs ${variant}`, NEEDS.squashfs, squashfs(options), compareSquashfs);

testFormat('iso9660 bootable', NEEDS.iso9660, iso(BOOTABLE), ({ all, values }, shell) => {
  expect(labels(all.volume_descriptors)).toEqual(['primary', 'boot_record', 'joliet', 'terminator']);
  const text = shell('xorriso -indev file -report_el_torito plain -find / -type f -exec report_lba');
  const catalog = 'volume_descriptors[1].boot_catalog';
  expect(all[`${catalog}.validation_entry.checksum`].checksum).toBe('ok');
  expect([
    values[`${catalog}.default_entry.load_rba`],
    values[`${catalog}.sections[0].entries[0].load_rba`],
  ]).toEqual(numbers(text, /boot img :.* (\d+)\n/g));
  for (const volume of ['volume_descriptors[0]', 'volume_descriptors[2]']) {
    const [path] = Object.entries(all).find(
      ([key, { meaning }]) => key.startsWith(volume) && meaning === 'été.txt',
    );
    expect([values[`${path}.location_of_extent`]]).toEqual(numbers(text, /, +(\d+) ,.*,.*, '.folder.été/g));
    expect(values[`${volume}.volume_identifier`].trim()).toBe('DISC');
    expect(labels(all[`${volume}.type_m_path_table`]).join().toLowerCase()).toBe('.,folder');
  }
});

testNeeding('xorriso')('a hybrid disc is a partition table first, and a disc too', async () => {
  const { bytes } = makeFileWith(iso('--protective-msdos-label'));
  const [first, second] = [await reportOfFile(bytes), await reportAs('iso9660', bytes)];
  expect([first.template, first.error, second.error]).toEqual(['mbr', undefined, undefined]);
});

function compareNtfs({ all, values }, shell) {
  const text = shell('ntfsinfo -m file');
  expect(values['boot_sector.mft_lcn']).toBe(number(text, 'LCN of Data Attribute for FILE_MFT:'));
  expect(all['mft[0]'].size).toBe(number(text, 'MFT Record Size:'));
  expect(values['mft[3].attributes[3].value.volume_name']).toBe('Été');
  expect(all['mft[64]'].meaning).toBe('numbers.txt');
  for (const record of [0, 5, 9, 64, 65]) {
    const types = groups(shell(`ntfsinfo -i ${record} file`), /Dumping attribute (\S+)/g);
    expect(labels(all[`mft[${record}].attributes`])).toEqual(types);
  }
  const run = 'mft[64].attributes[3].mapping_pairs.runs[0]';
  expect(shell('ntfsinfo -v -i 64 file')).toMatch(
    new RegExp(`0x${values[`${run}.lcn_delta`].toString(16)}\\s+0x${values[`${run}.length`].toString(16)}\n`),
  );
  // The long name runs over the end of a sector, where the bytes are not its own.
  expect(labels(all['mft[65].attributes[1].value.pieces'])).toEqual([
    undefined,
    'stands for 6e00',
    undefined,
  ]);
}

testFormat('ntfs', NEEDS.ntfs, ntfs(), compareNtfs);
testFormat('ntfs with large sectors', NEEDS.ntfs, ntfs('-s 4096'), compareNtfs);

function compareExfat({ all, values }, shell) {
  expect(shell('cp file copy; fsck.exfat -y copy')).toContain('clean. directories 1, files 4');
  const text = shell('dump.exfat file');
  expect(values['main_boot_region.BootSector.ClusterCount']).toBe(number(text, 'Cluster Count:'));
  expect(values['backup_boot_region.BootSector.VolumeSerialNumber']).toBe(number(text, 'Volume Serial:'));
  expect(values['root_directory[0].entries[0].VolumeLabel']).toBe('Été');
  expect(all['root_directory[0].entries[3]'].meaning).toBe('hello.txt');
  const sums = Object.values(all).filter(({ name }) => /^(Set|Table)Checksum/.test(name));
  expect(sums.map(({ checksum }) => checksum)).toEqual(Array(5).fill('ok'));
}

testFormat('exfat', NEEDS.exfat, exfat('-c 4096'), compareExfat);
testFormat('exfat with sets that span clusters', NEEDS.exfat, EXFAT, compareExfat);

function compareQcow2({ all, values }, shell) {
  const info = JSON.parse(shell('qemu-img info --output=json file'));
  expect([values['header.size'], 2 ** values['header.cluster_bits'], values.backing_file]).toEqual([
    info['virtual-size'],
    info['cluster-size'],
    info['backing-filename'],
  ]);
  expect(all.snapshots && labels(all.snapshots)).toEqual(info.snapshots?.map(({ name }) => name));
  const [{ offset }] = JSON.parse(shell('qemu-img map --output=json file'));
  const first = all['l1_table.entries[0].l2_table.entries[0]'];
  expect(
    Number(BigInt.asUintN(56, BigInt(shell(`od -An --endian=big -tu8 -N8 -j${first.offset} file`)))),
  ).toBe(offset);
  expect((first.fields?.[0] ?? first).meaning).toBe('allocated');
}

const SNAPSHOTS = 'qemu-img snapshot -c one file; qemu-img snapshot -c second file';
const BACKING = 'qemu-img create -q -f raw base 1M';
for (const [variant, script] of Object.entries({
  'with snapshots': `${qcow2('cluster_size=4096')}; ${SNAPSHOTS}`,
  'version 2': `${BACKING}; ${qcow2('compat=0.10,backing_file=base,backing_fmt=raw')}`,
  'with subclusters': qcow2('extended_l2=on,refcount_bits=1'),
  'with a bitmap': `${qcow2('cluster_size=512,refcount_bits=64')}; qemu-img bitmap --add file changes`,
}))
  testFormat(`qcow2 ${variant}`, NEEDS.qcow2, script, compareQcow2);

testFormat('luks 1', NEEDS.luks, luks('--type luks1'), ({ all, values }, shell) => {
  const text = shell('cryptsetup luksDump file');
  expect(text).toContain(values['header.uuid']);
  expect(all.payload.offset).toBe(512 * number(text, 'Payload offset:'));
  expect(labels(all['header.key_slots']).join().toUpperCase()).toBe(groups(text, /Slot \d: (\w+)/g).join());
});

testFormat('luks 2', NEEDS.luks, LUKS2, ({ all, values }, shell) => {
  const { keyslots, segments } = JSON.parse(shell('cryptsetup luksDump --dump-json-metadata file'));
  const { offset, size } = keyslots[0].area;
  expect(all['keyslots[0].key_material']).toMatchObject({ offset: Number(offset), size: Number(size) });
  expect(all.payload.offset).toBe(Number(segments[0].offset));
  expect([
    values['header.label'],
    all['header.csum'].checksum,
    all['secondary_header.csum'].checksum,
  ]).toEqual(['été', 'ok', 'ok']);
});

const formatOf = (name: string) => name.split(' ')[0];
const withBytes = (bytes: Buffer, offset: number, ...patch: number[]) =>
  Buffer.concat([bytes.subarray(0, offset), Buffer.from(patch), bytes.subarray(offset + patch.length)]);

const WHOLE = {
  squashfs: squashfs('-nopad'),
  iso9660: iso(BOOTABLE),
  ntfs: ntfs(),
  exfat: EXFAT,
  qcow2: qcow2('cluster_size=4096'),
  'qcow2 that is new': 'qemu-img create -q -f qcow2 -o cluster_size=512 file 1M',
  'qcow2 with snapshots': `${qcow2('cluster_size=4096')}; ${SNAPSHOTS}`,
  sqlite: RECIPES.sqlite[1],
};

for (const [name, script] of Object.entries(WHOLE)) {
  const format = formatOf(name);
  testNeeding(...NEEDS[format])(`${name}: a cut is a fault, and bytes after the end are not`, async () => {
    const { bytes } = makeFileWith(script);
    const parts = Array.from({ length: 16 }, (_, part) => Math.floor((bytes.length * part) / 16));
    for (const end of [...parts, 4, 100, 512, bytes.length - 512, bytes.length - 1].filter((end) => end > 0))
      expect((await reportAs(format, bytes.subarray(0, end))).error, `cut at ${end}`).toBeDefined();
    const { error, all } = await reportOfFile(Buffer.concat([bytes, Buffer.from('and more')]));
    expect([error, all.trailing_data.offset, all.trailing_data.size]).toEqual([undefined, bytes.length, 8]);
  });
}

testNeeding(...NEEDS.squashfs)('squashfs: every cut is a fault', async () => {
  const { bytes } = makeFileWith('mkdir tree; echo hi > tree/a; mksquashfs tree file -quiet -nopad');
  expect(await cleanCuts('squashfs', bytes)).toEqual([]);
});

for (const script of [luks('--type luks1'), LUKS2]) {
  testNeeding(...NEEDS.luks)(`${/luks\d/.exec(script)}: a header needs all of its key slots`, async () => {
    const { bytes } = makeFileWith(
      `${script}; cryptsetup luksHeaderBackup file --header-backup-file backup; mv backup file`,
    );
    expect((await reportOfFile(bytes)).error).toBeUndefined();
    for (const end of [8, 600, 4096, 16384, 32768, 200_000, bytes.length - 4096])
      expect((await reportOfFile(bytes.subarray(0, end))).error, `cut at ${end}`).toBeDefined();
  });
}

const HEADS = {
  mbr: [512, 4096, 32768],
  gpt: [17408, 65536],
  fat: [512, 4096, 32768],
  ext4: [2048, 4096, 65536],
};

for (const [format, heads] of Object.entries(HEADS)) {
  testNeeding(...RECIPES[format][0])(
    `${format}: its head is sound, but most of it is cut short`,
    async () => {
      const { bytes } = makeFileWith(RECIPES[format][1]);
      for (const end of heads) {
        const { template, error } = await reportOfFile(bytes.subarray(0, end));
        expect([end, template, error]).toEqual([end, format, undefined]);
      }
      for (const end of [bytes.length / 2, bytes.length * 0.875])
        expect((await reportOfFile(bytes.subarray(0, end))).error).toContain('the data ends before');
    },
  );
}

/** The field whose first byte is changed, to what, and where the fault must be reported if not there. */
const DAMAGE: [format: string, script: string, path: string, byte: number, place?: string][] = [
  ['squashfs', squashfs(), 'inode_table[0].data', 0x77],
  ['squashfs', squashfs(), 'superblock.compression', 9],
  ['ntfs', ntfs(), 'mft[0].update_sequence_number', 0x77, 'mft[0].update_sequence_array[0]'],
  ['ntfs', ntfs(), 'mft_mirror[1].copy', 0x77],
  ['ntfs', ntfs(), 'backup_boot_sector', 0x77],
  ['exfat', EXFAT, 'main_boot_region.BootSector.BootCode', 0x77, 'main_boot_region.BootChecksum[0]'],
  ['exfat', EXFAT, 'root_directory[0].entries[2].UpcaseTable', 0x77, 'entries[2].TableChecksum'],
  [
    'exfat',
    EXFAT,
    'root_directory[1].entries[1].FileName',
    0x77,
    'root_directory[0].entries[15].SetChecksum',
  ],
  ['qcow2', qcow2('cluster_size=4096'), 'header.incompatible_features', 0x40],
  ['qcow2', qcow2('cluster_size=4096'), 'l1_table.entries[0].l2_table.entries[0]', 0x7f],
  ['luks', luks('--type luks1'), 'header.key_slots[0].stripes', 1],
  ['fat', RECIPES.fat[1], 'fats[1]', 0xf0],
  ['gpt', RECIPES.gpt[1], 'header.Signature', 0, 'guid_table'],
  ['ext4', 'mke2fs -q -t ext2 file 256', 'superblock.s_inode_size', 0x77],
  ['ext4', 'mke2fs -q -t ext2 file 256', 'superblock.s_inodes_count', 0x77, 'group_count'],
  ['ext4', 'mke2fs -q -t ext2 file 256', 'group_descriptors[0].bg_inode_table_lo', 0, 'placement'],
  ['sqlite', RECIPES.sqlite[1], 'header.page_size', 3],
  ['sqlite', RECIPES.sqlite[1], 'header.max_payload_fraction', 3],
  ['sqlite', RECIPES.sqlite[1], 'first_page.page_type', 10],
  ['sqlite', RECIPES.sqlite[1], 'pages[3].page_type', 0x77, 'pages[3]'],
  ['sqlite', RECIPES.sqlite[1], 'pages[3].cell_pointers[0]', 0x77],
];

for (const [format, script, path, byte, place = path] of DAMAGE) {
  testNeeding(...NEEDS[format])(`${format}: damage to ${path} is found there, as by its tool`, async () => {
    const file = makeFileWith(script);
    file.shell(CHECKERS[format]);
    const damaged = withBytes(file.bytes, (await reportOfFile(file.bytes)).all[path].offset, byte);
    writeFileSync(file.path, damaged);
    expect(() => file.shell(CHECKERS[format])).toThrow();
    expect((await reportOfFile(damaged)).error).toContain(`${place}: `);
  });
}

testNeeding(...NEEDS.exfat)('exfat: a root directory whose chain is a cycle ends with a fault', async () => {
  const { bytes } = makeFileWith(exfat('-c 512'));
  const { all, values } = await reportOfFile(bytes);
  const first = values['main_boot_region.BootSector.FirstClusterOfRootDirectory'];
  const report = await reportOfFile(withBytes(bytes, all['root_directory[1].next_cluster'].offset, first));
  expect(report.all.root_directory.fields.length).toBeLessThan(8);
  expect(Object.values(report.all).some(({ error }) => error?.includes('cycle'))).toBe(true);
});

// fsck.exfat 1.2 cannot read such a set.
testNeeding(...NEEDS.exfat)('exfat: the longest name may lie in three clusters', async () => {
  const { all } = await reportOfFile(makeFileWith(exfat('-c 512', 255)).bytes);
  expect(all['root_directory[0].entries[15].SetChecksum'].checksum).toBe('ok');
  expect(all.root_directory.fields).toHaveLength(3);
});

const CATALOG = 'volume_descriptors[1].boot_catalog.validation_entry';
const WORD_SUM = `${PYTHON} -c "import struct; data = open('file', 'rb').read()
at = struct.unpack_from('<I', data, 17 * 2048 + 71)[0] * 2048
print(sum(struct.unpack_from('<16H', data, at)) % 65536, data[at + 4:at + 9])"`;

/** An edit, then a reader and what it must print. */
const MENDINGS: [format: string, script: string, edit: string, reader: string, expected: string][] = [
  ['iso9660', iso(BOOTABLE), `${CATALOG}.id_string other`, WORD_SUM, "0 b'other'"],
  ['exfat', EXFAT, 'main_boot_region.BootSector.VolumeSerialNumber 0x1234', 'dump.exfat file', '0x1234\n'],
  [
    'exfat',
    EXFAT,
    'root_directory[0].entries[5].FileName other.txt',
    'cp file copy; fsck.exfat -y copy',
    'files 4',
  ],
  [
    'exfat',
    EXFAT,
    'root_directory[0].entries[15].FileAttributes Hidden',
    'cp file copy; fsck.exfat -y copy',
    'files 4',
  ],
  ['ntfs', ntfs(), 'mft[3].attributes[3].value.volume_name new', 'ntfslabel file', 'new'],
  ['ntfs', ntfs(), 'volume_serial_number 0x1234', 'ntfslabel -v file', '0000000000001234'],
  ['luks', LUKS2, 'header.label other', 'cp file copy; cryptsetup luksDump file; cmp file copy', 'other'],
  ['fat', FAT_WITH_NAMES, 'root_directory[1].DIR_Name "OTHER   TXT"', 'mdir -i file', 'Été long.txt'],
];

for (const [format, script, edit, reader, expected] of MENDINGS) {
  testNeeding(...NEEDS[format])(`${format}: ${formatOf(edit)} is set, and the file mended`, async () => {
    const { path, bytes: original, shell } = makeFileWith(script);
    const { run, bytes, editor } = await editorOn(original);
    await run('fix-checksums');
    expect(editor.view.document.modified).toBe(false);
    await run(`field-set ${edit}`);
    expect((await reportOfFile(await bytes())).error).toBeDefined();
    await run('fix-checksums');
    expect((await reportOfFile(await bytes())).error).toBeUndefined();
    writeFileSync(path, await bytes());
    expect(shell(reader)).toContain(expected);
    shell(CHECKERS[format]);
  });
}

testNeeding(...NEEDS.fat)('fat: short names and labels are read in the code page of DOS', async () => {
  const { values, all } = await reportOfFile(makeFileWith(FAT_WITH_NAMES).bytes);
  expect([values.BS_VolLab, all['root_directory[1]'].meaning]).toEqual(['NÉE        ', 'ÉTÉLON~1TXT']);
});

testFormat('fat of an Atari', ['mkfs.fat'], 'mkfs.fat -C -A file 360', ({ values }, shell) => {
  expect(shell('fsck.fat -Anv file || true')).toContain(` ${values.BPB_TotSec16} sectors total`);
});

testNeeding('sqlite3')('sqlite: what is left in free pages is no damage', async () => {
  const { bytes } = makeFileWith(`${RECIPES.sqlite[1]}; sqlite3 file "pragma secure_delete = 0;
    update t set a = randomblob(a * 7); create index i on t(a); delete from t where rowid % 5"`);
  const { error, values } = await reportOfFile(bytes);
  expect([error, values['header.freelist_pages'] > 0]).toEqual([undefined, true]);
});
