import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { groups, labels, number, numbers, testFormat } from '../../support/format-checks.js';
import { makeFile, RECIPES } from '../../support/format-files.js';
import { testNeeding } from '../../support/scratch.js';
import { library, reportOfFile } from '../../support/templates.js';

const streams = (shell) =>
  JSON.parse(shell('ffprobe -v error -count_frames -show_streams -of json file')).streams;

/** By template: compares the report with what an independent reader says of the same file. */
const COMPARISONS = {
  png({ all, values, column }, shell) {
    const text = shell('pngcheck -v file');
    expect(column('chunks', 'type')).toEqual(groups(text, /chunk (\w+) at/g));
    expect(column('chunks', 'length')).toEqual(numbers(text, /, length (\d+)/g));
    expect(text).toContain(`${values['chunks[0].data.width']} x ${values['chunks[0].data.height']} image`);
    expect(values['chunks[1].data.text']).toBe('A set');
    expect(all['chunks[2].crc'].checksum).toBe('ok');
  },
  jpeg({ all, values }, shell) {
    const [{ width, height }] = streams(shell);
    const markers = labels(all.segments);
    const frame = `segments[${markers.indexOf('SOF2')}].data`;
    expect([values[`${frame}.width`], values[`${frame}.height`]]).toEqual([width, height]);
    expect(markers.filter((marker) => marker === 'SOS').length).toBeGreaterThan(3);
    expect([markers.at(-1), values['segments[1].data.Ydensity']]).toEqual(['EOI', 96]);
  },
  gif({ all, values, column }, shell) {
    const [{ width, nb_read_frames: frames }] = streams(shell);
    expect(values['logical_screen_descriptor.width']).toBe(width);
    expect(all.blocks.fields.filter(({ type }) => type === 'Image')).toHaveLength(Number(frames));
    expect(column('blocks', 'delay_time').filter(Boolean)).toEqual([7, 7]);
    expect(values.trailer).toBe(0x3b);
  },
  bmp({ all, values }, shell) {
    const [{ width, height }] = streams(shell);
    expect([values['info_header.biWidth'], values['info_header.biHeight']]).toEqual([width, height]);
    expect(all.pixel_data).toMatchObject({ offset: values['file_header.bfOffBits'], size: 40 * height });
  },
  wav({ values, column }, shell) {
    const [{ channels, sample_rate: rate, duration_ts: samples }] = streams(shell);
    expect(column('chunks', 'ckID')).toEqual(['fmt ', 'LIST', 'data']);
    expect(values['chunks[0].ckData.nSamplesPerSec']).toBe(Number(rate));
    expect(values['chunks[2].ckSize']).toBe(samples * channels * 2);
    expect(values['chunks[1].ckData.chunks[0].text']).toBe('Tone');
  },
  mp4({ all, column }, shell) {
    const [video, audio] = streams(shell);
    const trace = shell('ffprobe -v trace file 2>&1');
    const found = (pattern: RegExp) =>
      Object.keys(all)
        .filter((path) => pattern.test(path))
        .map((path) => all[path].value);
    expect(column('boxes', 'type')).toEqual(groups(trace, /type:'(\w+)' parent:'root'/g));
    expect(column('boxes', 'size')).toEqual(numbers(trace, /parent:'root' sz: (\d+)/g));
    expect(found(/entries\[0\].data.width$/)).toEqual([video.width]);
    expect(found(/samplerate.integer$/)).toEqual([Number(audio.sample_rate)]);
    expect(found(/data.sample_count$/)).toEqual([Number(video.nb_frames), Number(audio.nb_frames)]);
  },
  zip({ all, column }, shell) {
    const text = shell('zipinfo -v file');
    const names = shell('zipinfo -1 file').trim().split('\n');
    expect([labels(all.local_files), labels(all.central_directory)]).toEqual([names, names]);
    expect(column('central_directory', 'crc_32')).toEqual(numbers(text, /CRC value \(hex\): +(\w+)/g, 16));
    const sizes = names.map((_, index) => all[`local_files[${index}].file_data`].size);
    expect(sizes).toEqual(numbers(text, / compressed size: +(\d+)/g));
    expect(all['central_directory[0].crc_32'].checksum).toBe('ok');
  },
  gzip({ all, column }, shell) {
    const listing = shell('gzip hello.txt numbers.txt; gzip -lv numbers.txt.gz hello.txt.gz');
    expect(column('members', 'file_name')).toEqual(['numbers.txt', 'hello.txt']);
    expect(column('members', 'CRC32')).toEqual(numbers(listing, /defla (\w+)/g, 16));
    expect(column('members', 'ISIZE')).toEqual(numbers(listing, /defla .* (\d+) +-?[\d.]+%/g));
    expect(all['members[1].CRC32'].checksum).toBe('ok');
  },
  tar({ all, column }, shell) {
    const listing = shell('tar -tvRf file');
    expect(column('members', 'name')).toEqual(shell('tar -tf file').trim().split('\n'));
    expect(column('members', 'size')).toEqual(numbers(listing, / (\d+) \d{4}-/g));
    expect(all.members.fields.map(({ offset }) => offset / 512)).toEqual(
      numbers(listing, /block (\d+): [^*]/g),
    );
    expect(all['members[0].chksum'].checksum).toBe('ok');
  },
  elf({ all, values, column }, shell) {
    const text = shell('readelf -W -h -l -S file');
    const sections = text.replace(/^.*\[ 0\].*$/m, '');
    expect(values['header.e_entry']).toBe(number(text, 'Entry point address:'));
    expect(values['header.e_shoff']).toBe(number(text, 'Start of section headers:'));
    expect(column('section_headers', 'name').slice(1)).toEqual(groups(sections, /\[ ?\d+\] (\S+)/g));
    expect(column('section_headers', 'sh_size').slice(1)).toEqual(
      numbers(sections, /\[ ?\d+\] (?:\S+ +){4}(\w+)/g, 16),
    );
    const addresses = all.program_headers ? column('program_headers', 'p_vaddr') : [];
    expect(addresses).toEqual(numbers(text, /^ {2}[A-Z_]+ +0x\w+ 0x(\w+)/gm, 16));
  },
  pe({ all, values, column }, shell) {
    const text = shell('llvm-readobj --file-headers --sections file');
    for (const name of ['ImageBase', 'AddressOfEntryPoint', 'SizeOfImage', 'SizeOfStackReserve'])
      expect(values[`nt_headers.OptionalHeader.${name}`]).toBe(number(text, `${name}:`));
    expect(column('sections', 'Name')).toEqual(groups(text, /Name: (\S+) \(/g));
    expect(column('sections', 'PointerToRawData')).toEqual(numbers(text, /PointerToRawData: 0x(\w+)/g, 16));
    expect(all['nt_headers.OptionalHeader.CheckSum'].checksum).toBe('ok');
  },
  macho({ all }, shell) {
    const text = shell('llvm-objdump --macho --arch=all --private-headers file');
    const named = (wanted: string) => Object.values(all).filter(({ name }) => name === wanted);
    expect(named('load_commands').flatMap(labels)).toEqual(groups(text, / cmd (\w+)/g));
    expect(named('cmdsize').map(({ value }) => value)).toEqual(numbers(text, /cmdsize (\d+)/g));
    expect(named('sections').flatMap(labels)).toEqual(groups(text, /sectname (\w+)/g));
    expect(named('symbols').flatMap(labels)).toContain('main');
  },
  wasm({ all, values, column }, shell) {
    const text = shell('wasm-objdump -h file');
    expect(labels(all.sections)).toEqual(groups(text, /(\w+) start=/g).map((name) => name.toLowerCase()));
    expect(column('sections', 'size')).toEqual(numbers(text, /size=0x(\w+)/g, 16));
    expect(labels(all['sections[1].contents.imports'])).toEqual(['env.log']);
    expect(values['sections[3].contents.memories[0].max']).toBe(300);
  },
  java({ all, values }, shell) {
    const text = shell('javap -J-XX:TieredStopAtLevel=1 -v -p A.class');
    expect(values.major_version).toBe(number(text, 'major version:'));
    for (const [, index, tag, rest] of text.matchAll(/#(\d+) = (\w+) +(.*)/g)) {
      expect(all[`constant_pool[${index}].tag`].meaning).toBe(`CONSTANT_${tag}`);
      if (tag === 'Utf8') expect(values[`constant_pool[${index}].bytes`]).toBe(rest);
    }
    expect([labels(all.fields), labels(all.methods)]).toEqual([
      ['big', 'd'],
      ['<init>', 'run'],
    ]);
    expect(all.this_class.meaning).toBe('A');
  },
  mbr({ all, values, column }, shell) {
    const { id, partitions } = JSON.parse(shell('sfdisk -J file')).partitiontable;
    expect(values.disk_signature).toBe(Number(id));
    expect(column('partitions', 'first_lba')).toEqual([partitions[0].start, partitions[1].start, 0, 0]);
    const last = 'extended_boot_record.next';
    expect(all[last].offset / 512 + values[`${last}.partition.first_lba`]).toBe(partitions[3].start);
    expect(values[`${last}.partition.sector_count`]).toBe(partitions[3].size);
  },
  gpt({ all, values, column }, shell) {
    const { id, partitions } = JSON.parse(shell('sfdisk -J file')).partitiontable;
    expect(values['header.DiskGUID']).toBe(id.toLowerCase());
    expect(column('partitions', 'StartingLBA').slice(0, 2)).toEqual(partitions.map(({ start }) => start));
    expect(column('backup_partitions', 'PartitionName').slice(0, 2)).toEqual(['boot', 'système']);
    expect(all['partitions[0].PartitionTypeGUID'].meaning).toBe('EFI system');
    expect(all['backup_header.HeaderCRC32'].checksum).toBe('ok');
  },
  fat({ all, values }, shell) {
    const text = shell('fsck.fat -nv file');
    expect(text).toContain(` ${values.BPB_BytsPerSec * values.BPB_SecPerClus} bytes per cluster`);
    expect(text).toContain(`First FAT starts at byte ${all.fats.offset} `);
    expect(text).toContain(` ${all['fats[1]'].size} bytes per FAT`);
    expect([values.BS_VolID, values['root_directory[0].DIR_Name']]).toEqual([0x1234abcd, 'HEXINK     ']);
  },
  ext4({ all, values }, shell) {
    const text = shell('dumpe2fs file');
    expect(values['superblock.s_inodes_count']).toBe(number(text, 'Inode count:'));
    expect(values['superblock.s_free_blocks_count_lo']).toBe(number(text, 'Free blocks:'));
    expect(text).toMatch(new RegExp(`UUID: +${values['superblock.s_uuid']}`));
    for (const feature of all['superblock.s_feature_incompat'].meaning.split(' | '))
      expect(text).toContain(` ${feature}`);
    expect(all['superblock.s_checksum']).toMatchObject({ value: number(text, 'Checksum:'), checksum: 'ok' });
    expect(values['group_descriptors[0].bg_inode_table_lo']).toBe(number(text, 'Inode table at'));
  },
  sqlite({ all, values, column }, shell) {
    const ask = (query: string) => shell(`sqlite3 file "${query}"`).trim().split('\n').map(Number);
    expect([values['header.page_size'], values['header.user_version']]).toEqual(
      ask('pragma page_size; pragma user_version'),
    );
    expect([all.pages.fields.length + 1]).toEqual(ask('pragma page_count'));
    expect(column('pages', 'number_of_cells')).toEqual(
      ask('select ncell from dbstat where pageno > 1 order by pageno'),
    );
  },
  pcap({ all, column }, shell) {
    const text = shell('tcpdump -tt -e -n -r - < file');
    expect(column('packets', 'ts_sec')).toEqual(numbers(text, /^(\d+)\./gm));
    expect(column('packets', 'ts_usec')).toEqual(numbers(text, /^\d+\.(\d+)/gm));
    expect(column('packets', 'orig_len')).toEqual(numbers(text, /length (\d+):/g));
    expect(all['header.network'].meaning).toBe('LINKTYPE_ETHERNET');
  },
};

for (const [name, [needs, script]] of Object.entries(RECIPES))
  testFormat(name, needs, script, COMPARISONS[name.split(' ')[0]]);

test('every shipped template is among those compared', () => {
  const folder = join(import.meta.dirname, 'formats');
  const others = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
  const compared = [...Object.keys(COMPARISONS), ...groups(others.join(), /testFormat\(\s*[`']([\w-]+)/g)];
  expect(library.entries.map(({ name }) => name).filter((name) => !compared.includes(name))).toEqual([]);
});

const MENDINGS = [
  ['png', 'field-set chunks[tEXt].data.text Other', 'pngcheck -t file', 'Other'],
  ['tar', 'field-set members[0].name other.txt', 'tar -tf file', 'other.txt'],
  ['gpt', 'field-set partitions[boot].PartitionName other', 'sfdisk -d file 2>&1', 'name="other"'],
  ['ext4', 'field-set s_volume_name other', 'dumpe2fs -h file', 'other'],
  ['zip', 'field-set local_files[1].file_data text:other!', 'unzip -p file hello.txt', 'other!'],
  ['gzip', 'field-set members[1].CRC32 0', 'gzip -dc < file', 'hello'],
];

for (const [name, edit, reader, expected] of MENDINGS) {
  testNeeding(...RECIPES[name][0])(`${name}: an edit is flagged, and valid after fix-checksums`, async () => {
    const { path, bytes: original, shell } = makeFile(name);
    const { run, bytes } = await editorOn(original);
    await run(edit);
    const edited = await bytes();
    expect((await reportOfFile(edited)).error).toContain('wrong checksum');
    await run('fix-checksums');
    writeFileSync(path, await bytes());
    expect(shell(reader)).toContain(expected);
    await run('undo');
    expect((await bytes()).equals(edited)).toBe(true);
  });
}
