import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { recognise } from '../../../../source/engine/templates/recognise.js';
import { editorOn } from '../../../support/editor.js';
import { groups, labels, number, numbers, testFormat } from '../../../support/format-checks.js';
import { cleanCuts, patched, reportAs, treeAs } from '../../../support/format-damage.js';
import { makeFileWith } from '../../../support/format-files.js';
import { PYTHON, seededBytes, testNeeding } from '../../../support/scratch.js';
import { library, reportOfFile, valueAt } from '../../../support/templates.js';

const PARTS = "seq 20 > a; printf 'echo hello\\n' > b; printf abcde > c";
const uimage = (options: string) =>
  `${PARTS}; mkimage -A arm64 -O linux -C none -a 80080000 -e 80080040 -n Board ${options} file`;

function likeMkimage({ values, all }, shell) {
  const text = shell('mkimage -l file');
  expect(values['header.ih_name']).toBe('Board');
  expect(values['header.ih_size']).toBe(number(text, 'Data Size:'));
  expect([values['header.ih_load'], values['header.ih_ep']]).toEqual(
    numbers(text, /(?:Address|Point): +(\w+)/g, 16),
  );
  expect(all['data.images']?.fields.map(({ fields }) => fields[0].size) ?? []).toEqual(
    numbers(text, /Image \d: (\d+)/g),
  );
  expect([all['header.ih_hcrc'].checksum, all['header.ih_dcrc'].checksum]).toEqual(['ok', 'ok']);
  expect(all['header.ih_arch'].meaning).toBe('IH_ARCH_ARM64');
}

testFormat('uimage', ['mkimage'], uimage('-T kernel -d a'), likeMkimage);
testFormat('uimage multi', ['mkimage'], uimage('-T multi -d a:c:b'), likeMkimage);
testFormat('uimage with an IVT', ['mkimage'], uimage('-T firmware_ivt -d a'), likeMkimage);
testFormat('uimage script', ['mkimage'], uimage('-T script -d b'), (parsed, shell) => {
  likeMkimage(parsed, shell);
  expect(parsed.values['data.images[0].contents']).toBe('echo hello\n');
});

const BOARD = `cat > a.dts <<'END'
/dts-v1/;
/memreserve/ 0x10000000 0x4000;
/ {
  model = "Café"; compatible = "acme,board", "acme,soc"; #address-cells = <1>; #size-cells = <1>;
  soc { ranges; #address-cells = <1>; #size-cells = <1>;
    uart: serial@4000 { reg = <0x41424300 0x100>; status = "okay"; mask = <0x40000000>;
      line-names = "", "a", "", ""; key = [01 02 03]; };
  };
  chosen { };
};
END`;
const dtb = (options = '') => `${BOARD}\ndtc -q ${options} -O dtb -o file a.dts`;

/** Each property as its node's path, its name and its bytes. */
function propertiesOf(node, bytes: Buffer, path = '/'): string[] {
  const list = (name: string) => node.fields.find((field) => field.name === name)?.fields ?? [];
  const own = list('properties').map(({ meaning, fields }) => {
    const { offset = 0, size = 0 } = fields.find(({ name }) => name === 'value') ?? {};
    return `${path} ${meaning} ${[...bytes.subarray(offset, offset + size)].join(' ')}`;
  });
  return [
    ...own,
    ...list('nodes').flatMap((child) => propertiesOf(child, bytes, `${path}${child.meaning}/`)),
  ];
}

function likeFdtget({ all }, shell) {
  const listed = shell(`list() {
      for name in $(fdtget -p file $1); do echo "$1 $name $(fdtget -t bu file $1 $name)"; done
      for name in $(fdtget -l file $1); do list $1$name/; done
    }; list /`);
  const bytes = Buffer.from(shell('base64 file'), 'base64');
  expect(propertiesOf(all['structure.root'], bytes)).toEqual(listed.split('\n').slice(0, -1));
}

testFormat('dtb', ['dtc'], dtb(), likeFdtget);
testFormat('dtb of version 16 with room to grow', ['dtc'], dtb('-V 16 -p 100 -R 2'), likeFdtget);
testFormat(
  'dtb overlay',
  ['dtc'],
  `echo '/dts-v1/; /plugin/; &uart { status = "disabled"; b: child { to = <&b>; }; };' | dtc -q -@ -O dtb -o file`,
  likeFdtget,
);

testNeeding('dtc')('dtb: values read as text, cells or bytes, in every version', async () => {
  for (const version of [1, 2, 3, 16, 17]) {
    const { bytes } = makeFileWith(dtb(`-V ${version}`));
    expect((await reportOfFile(bytes)).error).toBeUndefined();
    const serial = (rest: string) => `root.nodes[0].nodes[0].properties${rest}`;
    for (const [path, text] of [
      ['reservations[0].size', '16384'],
      ['root.properties[model].value', 'Café'],
      ['root.properties[compatible].value[1]', 'acme,soc'],
      [serial('[reg].value[0]'), String(0x41424300)],
      [serial('[status].value'), 'okay'],
      [serial('[mask].value'), String(0x40000000)],
      [serial('[line-names].value[1]'), 'a'],
      [serial('[key].value'), '010203'],
    ])
      expect(await valueAt(treeAs('dtb', bytes), path)).toBe(text);
  }
});

testNeeding('dtc')('dtb: what has been struck out with FDT_NOP is passed over', async () => {
  const { bytes } = makeFileWith(dtb());
  const { all } = await reportOfFile(bytes);
  for (const path of ['structure.root.properties[1]', 'structure.root.nodes[0]'])
    bytes.fill(Buffer.of(0, 0, 0, 4), all[path].offset, all[path].offset + all[path].size);
  const struck = await reportOfFile(bytes);
  expect([struck.error, labels(struck.all['structure.root.nodes'])]).toEqual([undefined, ['chosen']]);
});

const HASHES = ['crc32', 'md5', 'sha1', 'sha256', 'sha512', 'crc16-ccitt'];
const fit = (options = '', hashes = HASHES) => `${PARTS}; cat > a.its <<'END'
/dts-v1/;
/ { description = "Fit"; #address-cells = <1>;
  images {
    kernel { description = "k"; data = /incbin/("a"); type = "kernel"; arch = "arm"; os = "linux";
      compression = "none"; load = <0x8000>; entry = <0x8000>;
      ${hashes.map((algo, index) => `hash-${index} { algo = "${algo}"; };`).join(' ')} };
    script { description = "s"; data = "abc"; type = "script"; compression = "none"; hash { algo = "crc32"; }; };
  };
  configurations { default = "one"; one { description = "1"; kernel = "kernel"; }; };
};
END
mkimage ${options} -f a.its file`;

function hashesLikeMkimage(parsed, shell) {
  likeFdtget(parsed, shell);
  const sums = Object.values(parsed.all).filter(({ checksum }) => checksum === 'ok');
  expect(sums.map(({ value, size }) => value.toString(16).padStart(2 * size, '0'))).toEqual(
    groups(shell('mkimage -l file'), /Hash value: +(\w+)/g),
  );
}

testFormat('dtb FIT', ['mkimage', 'dtc'], fit(), hashesLikeMkimage);
testFormat('dtb FIT with external data', ['mkimage', 'dtc'], fit('-E'), hashesLikeMkimage);
testFormat('dtb FIT with data at a position', ['mkimage', 'dtc'], fit('-E -p 0x1000'), hashesLikeMkimage);

const python = (code: string) => `${PYTHON} - <<'END'\nimport hashlib, struct\n${code}\nEND\n`;
/** `blocks` is a Python expression. */
const uf2 = (blocks: string) =>
  python(`def block(number, count, flags=0x2000, family=0xe48bff56, after=b''):
  data, address = bytes([number]) * 256, 0x10000000 + 256 * number
  room = (data + after).ljust(476, b'\\0')
  if flags & 0x4000: room = room[:452] + struct.pack('<II', address, 256) + hashlib.md5(data).digest()
  head = struct.pack('<8I', 0x0a324655, 0x9e5d5157, flags, address, 256, number, count, family)
  return head + room + struct.pack('<I', 0x0ab16f30)
open('file', 'wb').write(b''.join(${blocks}))`);
const RUN = '[block(n, 3) for n in range(3)]';

testFormat('uf2', ['file', 'python:struct'], uf2(RUN), ({ all, values, column }, shell) => {
  const text = shell('file file');
  expect(text).toContain(`family Raspberry Pi ${all['blocks[0].familyID'].meaning}`);
  expect(values['blocks[0].targetAddr']).toBe(number(text, 'address'));
  expect(column('blocks', 'numBlocks')).toEqual(Array(3).fill(numbers(text, /(\d+) total/g)[0]));
});

testFormat(
  'uf2 with tags, a file and an MD5',
  ['python:struct'],
  uf2(String.raw`[block(0, 3, 0xa000, after=b'\x09\xbc\xc7\x9f0.1.2\0\0\0\x08\xf7\xe9\x0b\0\x10\0\0'),
    block(1, 3, 0x1000, 256, b'main.py'), block(2, 3, 0x6000)]`),
  ({ all, values, column }) => {
    expect(labels(all['blocks[0].tags'])).toEqual(['VERSION', 'PAGE_SIZE']);
    expect(column('blocks[0].tags', 'value')).toEqual(['0.1.2', 4096]);
    expect([values['blocks[1].fileName'], values['blocks[1].fileSize']]).toEqual(['main.py', 256]);
    expect(all['blocks[2].region.md5'].checksum).toBe('ok');
  },
);

testNeeding('python:struct')('uf2: blocks come in any order and for several families', async () => {
  const errorOf = async (blocks: string) => (await reportOfFile(makeFileWith(uf2(blocks)).bytes)).error;
  expect(await errorOf(`${RUN}[::-1]`)).toBeUndefined();
  expect(await errorOf(`[block(0, 2, family=0xe48bff57)] + ${RUN}`)).toBeUndefined();
  expect(await errorOf(`${RUN} + [block(n, 2, family=1) for n in range(2)]`)).toBeUndefined();
  expect(await errorOf(`${RUN} + [block(0, 3, family=1)]`)).toContain('cut short');
  expect(await errorOf('[block(0, 3), bytes(512), block(2, 3)]')).toContain('blocks[1].magicStart0');
});

const android = (options: string) =>
  `${PARTS}; ${dtb()}; mv file tree; mkbootimg --os_version 11.2.3 --os_patch_level 2021-05 ${options}`;
const boot = (version: number, options = '') =>
  android(`--header_version ${version} --kernel a --ramdisk b --cmdline quiet ${options} -o file`);
const VENDOR = android(
  '--header_version 3 --pagesize 4096 --vendor_ramdisk a --dtb tree --vendor_cmdline quiet --vendor_boot file',
);
const ANDROID = ['mkbootimg', 'unpack_bootimg', 'dtc'];

function likeUnpackBootimg({ all, values }, shell) {
  const text = shell('unpack_bootimg --boot_img file --out parts');
  expect(values['header.header_version']).toBe(number(text, 'header version:'));
  expect(values['header.cmdline']).toBe('quiet');
  if (all.kernel) expect(all['header.os_version'].meaning).toBe('11.2.3, 2021-05');
  for (const name of shell('ls parts').trim().split('\n'))
    shell(`tail -c +${all[name].offset + 1} file | head -c ${all[name].size} | cmp - parts/${name}`);
  if (all.dtb) expect(labels(all['device_tree.structure.root.nodes'])).toEqual(['soc', 'chosen']);
}

testFormat('android-boot 0', ANDROID, boot(0, '--second c --pagesize 4096'), likeUnpackBootimg);
testFormat('android-boot 1', ANDROID, boot(1), likeUnpackBootimg);
testFormat('android-boot 2', ANDROID, boot(2, '--second c --dtb tree'), likeUnpackBootimg);
testFormat('android-boot 3', ANDROID, boot(3), likeUnpackBootimg);
testFormat('android-boot vendor 3', ANDROID, VENDOR, likeUnpackBootimg);

/** Debian's mkbootimg stops at version 3, so this adds to its image. */
const version4 = (change: string) =>
  python(`data = bytearray(open('file', 'rb').read())\n${change}\nopen('file', 'wb').write(data)`);

testFormat(
  'android-boot 4',
  ANDROID,
  `${boot(3)}\n${version4(`data[40] = 4; data[1580] = 4; data += b'AVB0'.ljust(4096, b'\\0')`)}`,
  ({ all }) => expect(all.boot_signature).toMatchObject({ offset: 3 * 4096, value: '41564230' }),
);
testFormat(
  'android-boot vendor 4',
  ANDROID,
  `${VENDOR}\n${version4(`data[8] = 4; struct.pack_into('<4I', data, 2112, 216, 2, 108, 4)
data += struct.pack('<3I96x3I96s', 40, 0, 1, 11, 40, 3, b'modules').ljust(4096, b'\\0')
data += b'a=b\\n'.ljust(4096, b'\\0')`)}`,
  ({ all, values }) => {
    expect(labels(all.vendor_ramdisk_table)).toEqual(['VENDOR_RAMDISK_TYPE_PLATFORM', 'modules']);
    expect(values.bootconfig).toBe('a=b\n');
  },
);

/** `gap` lies between the table and the handlers, and `rest` after them. */
const cortexM = (address: number, gap = 16, rest = 16) => `cat > a.s <<'END'
.syntax unified; .thumb
.word 0x20005000, reset, idle, fault, idle, idle, idle, 0, 0, 0, 0, idle, idle, 0, idle, tick
.word idle, 0, uart
.rept ${gap / 2}; adds r0, r1; .endr
.thumb_func; reset: ldr r0, =0x20005000; mov sp, r0
.thumb_func; idle: b .
.thumb_func; fault: b .
.thumb_func; tick: bx lr
.thumb_func; uart: push {r4, lr}; pop {r4, pc}
.ltorg; .rept ${rest / 2}; adds r0, r1; .endr
END
arm-none-eabi-as -mcpu=cortex-m3 a.s -o a.o; arm-none-eabi-ld -e 0 -Ttext=${address.toString(16)} a.o -o a.elf
arm-none-eabi-objcopy -O binary a.elf file`;

testFormat('cortex-m', ['arm-none-eabi-as'], cortexM(0x08000000), ({ all, values }, shell) => {
  const text = shell('arm-none-eabi-readelf -s a.elf');
  const symbol = (name: string) => numbers(text, new RegExp(`: (\\w+) .* ${name}$`, 'gm'), 16)[0];
  expect(['Reset', 'HardFault', 'SysTick', 'interrupts[2]'].map((name) => values[`vectors.${name}`])).toEqual(
    ['reset', 'fault', 'tick', 'uart'].map(symbol),
  );
  expect(labels(all['vectors.interrupts'])).toEqual(['IRQ0', 'IRQ1', 'IRQ2']);
});

testNeeding('arm-none-eabi-as')(
  'cortex-m: links lead to the handlers, wherever the image is loaded',
  async () => {
    for (const address of [0, 0x2000, 0x26000, 0x08000000, 0x08004000, 0x10000100, 0x60002000]) {
      const gap = address & 0x3ff ? 16 : 0x3000;
      const { bytes } = makeFileWith(cortexM(address, gap, 0x9000));
      expect((await reportOfFile(bytes)).values.load_address).toBe(address);
      const { run, editor } = await editorOn(bytes);
      await run('field-follow vectors.Reset');
      expect(editor.view.caret).toBe(BigInt(76 + gap));
    }
  },
);

test('cortex-m: noise, text and tables of numbers are not taken for it', async () => {
  const words = (make: (index: number) => number) =>
    Buffer.from(Uint32Array.from({ length: 256 }, (_, index) => make(index)).buffer);
  const prose = readFileSync('README.md', 'utf8');
  const others = [
    ...Array.from({ length: 300 }, (_, seed) => patched(seededBytes(256, seed), 0, '00500020')),
    ...Array.from({ length: 100 }, (_, start) =>
      Buffer.from(prose.slice(start), start % 2 ? 'utf8' : 'utf16le'),
    ),
    ...['    ', '000 ', '0000'].map((start) => Buffer.from(start + '111 '.repeat(64))),
    words(() => 0),
    words(() => 0xffffffff),
    words((index) => (index ? 2 * index + 1 : 0x20000000)),
    words((index) => 0x20000000 + 4 * index),
  ];
  for (const bytes of others) {
    const found = await recognise(library, { content: Rope.of(bytes) }, new Job(), console.error);
    expect(found.map(({ name }) => name)).not.toContain('cortex-m');
  }
});

const WHOLE = {
  uimage: [['mkimage'], uimage('-T multi -d a:c:b'), 1],
  dtb: [['dtc'], dtb('-p 8'), 1],
  'dtb FIT': [['mkimage', 'dtc'], fit('-E', ['crc32']), 7],
  uf2: [['python:struct'], uf2(RUN), 4],
  'android-boot': [ANDROID, boot(1), 32],
};

for (const [name, [needs, script, step]] of Object.entries(WHOLE)) {
  testNeeding(...needs)(`${name}: knows where it ends`, async () => {
    const [template] = name.split(' ');
    const { bytes } = makeFileWith(script);
    expect(await cleanCuts(template, bytes, step)).toEqual([]);
    const { error, all } = await reportAs(template, Buffer.concat([bytes, seededBytes(700)]));
    expect([error, all.trailing_data.offset, all.trailing_data.size]).toEqual([undefined, bytes.length, 700]);
  });
}

const REHASHED = `dumpimage -T flat_dt -p 0 -o kernel file; ! cmp -s a kernel || false
  for sum in md5sum sha1sum sha256sum sha512sum; do mkimage -l file | grep $($sum < kernel | cut -d' ' -f1); done`;
const MENDED = {
  uimage: [
    uimage('-T script -d b'),
    ['field-set ih_name Other', 'field-set contents reset'],
    'mkimage -l file | grep Other',
  ],
  FIT: [fit(), ['field-select root.nodes[images].nodes[kernel].properties[data].value', 'fill 41'], REHASHED],
  'FIT with external data': [
    fit('-E'),
    ['field-select root.nodes[images].nodes[kernel].external_data', 'fill 41'],
    REHASHED,
  ],
};

for (const [name, [script, edits, check]] of Object.entries(MENDED)) {
  testNeeding('mkimage', 'dtc')(`${name}: fix-checksums mends an edit, and nothing else`, async () => {
    const made = makeFileWith(script);
    const { run, bytes } = await editorOn(made.bytes);
    await run('fix-checksums');
    expect(await bytes()).toEqual(made.bytes);
    await run(...edits);
    expect((await reportOfFile(await bytes())).error).toContain('wrong checksum');
    await run('fix-checksums');
    writeFileSync(made.path, await bytes());
    made.shell(check);
    const cut = await editorOn(made.bytes.subarray(0, -5));
    await expect(cut.run('fix-checksums')).rejects.toThrow('nothing was changed');
  });
}

testNeeding(...ANDROID, 'mkimage')('fix-checksums owns up to what it cannot work out', async () => {
  const image = await editorOn(makeFileWith(boot(0)).bytes);
  await image.run('field-set cmdline loud', 'fix-checksums', 'field-select kernel', 'fill 41');
  await expect(image.run('fix-checksums')).rejects.toThrow('the id cannot be worked out');
  const tree = await editorOn(makeFileWith(fit('-E', ['sha384'])).bytes);
  await tree.run('fix-checksums', 'field-select root.nodes[images].nodes[kernel].external_data', 'fill 41');
  await expect(tree.run('fix-checksums')).rejects.toThrow('cannot be worked out');
});
