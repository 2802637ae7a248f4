import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { editorOn } from '../../../support/editor.js';
import { groups, labels, numbers, testFormat } from '../../../support/format-checks.js';
import { cleanCuts, patched, reportAs, treeAs } from '../../../support/format-damage.js';
import { makeFileWith, RECIPES } from '../../../support/format-files.js';
import { hex, PYTHON, testNeeding } from '../../../support/scratch.js';
import { reportOfFile, valueAt } from '../../../support/templates.js';

const named = (all, wanted: string) => Object.values(all).filter(({ name }) => name === wanted);
const valuesOf = (all, wanted: string) => named(all, wanted).map(({ value }) => value);

const LLVM = ['llvm-mc', 'ld.lld', 'readelf'];
const assemble = (triple: string) => {
  const word = triple.includes('64') ? '.quad' : '.long';
  return `echo '.data; .p2align 3; .globl table, last; .type table, %object; .size table, 24
    table: ${word} elsewhere + 4; own: ${word} own, own, own; .weak last; last: ${word} 0' |
    llvm-mc -triple=${triple} -filetype=obj -o a.o`;
};
const shared = (triple: string, options = '') =>
  `${assemble(triple)}; ld.lld -shared -N -soname liba.so -rpath /opt --build-id=sha1 ${options} a.o -o whole`;
const WHOLE = '; cp whole file';
const BARE = '; llvm-objcopy --strip-sections whole file';

/** readelf is shown the file that still has its section headers. */
function likeReadelf({ all }, shell) {
  const symbols = shell(`readelf -W ${all.section_headers ? '--syms' : '--dyn-syms'} whole`);
  const rows = [...symbols.matchAll(/^ +\d+: (\w+) +(\d+) (\w+) +(\w+) +\w+ +\w+ ?([^@\n]*)/gm)];
  expect(rows.length).toBeGreaterThan(2);
  // readelf adds versions to names, and some names hold one already.
  const names = named(all, 'symbols').flatMap(labels);
  expect(names.map((name) => name?.split('@')[0] ?? '')).toEqual(rows.map((row) => row[5]));
  expect(valuesOf(all, 'st_value')).toEqual(rows.map((row) => parseInt(row[1], 16)));
  expect(valuesOf(all, 'st_size')).toEqual(rows.map((row) => Number(row[2])));
  expect(named(all, 'st_info').map(({ meaning }) => meaning)).toEqual(
    rows.map((row) => `${row[4]} ${row[3]}`),
  );

  const dynamic = shell('readelf -W -d whole');
  const tags = named(all, 'd_tag').map(({ value }) => value);
  expect(tags).toEqual(numbers(dynamic, /^ 0x(\w+)/gm, 16));
  expect(valuesOf(all, 'string')).toEqual(groups(dynamic, /\[(.*)\]/g));
  expect(valuesOf(all, 'build_id')).toEqual(groups(shell('readelf -n whole'), /Build ID: (\w+)/g));

  const listed = [...shell('readelf -W -r whole').matchAll(/^(\w+) +\w+ (R_\w+)(?: +\w+ +([^@\s]+))?/gm)];
  const relocations = named(all, 'relocations').flatMap(({ fields }) => fields);
  expect(listed.length).toBeGreaterThan(0);
  expect(relocations.map(({ fields, meaning }) => `${fields[0].value} ${meaning}`).sort()).toEqual(
    listed.map(([, offset, type, symbol]) => `${parseInt(offset, 16)} ${symbol ?? type}`).sort(),
  );
}

const object = (triple: string) => `${assemble(triple)}; cp a.o whole${WHOLE}`;
const PROGRAM = `echo 'int puts(const char *); int main(void) { return puts("a"); }' | gcc -x c - -o whole`;

testFormat('elf program', ['gcc', 'readelf'], PROGRAM + WHOLE, likeReadelf);
testFormat('elf program with no sections', ['gcc', 'llvm-objcopy'], PROGRAM + BARE, likeReadelf);
testFormat('elf with no hashed symbol', ['gcc', 'llvm-objcopy'], `${PROGRAM} -no-pie${BARE}`, likeReadelf);
testFormat('elf library for i386', LLVM, shared('i386-linux') + WHOLE, likeReadelf);
testFormat('elf object for PowerPC', LLVM, object('powerpc-linux'), likeReadelf);
testFormat('elf object for MIPS64', LLVM, object('mips64-linux'), likeReadelf);
testFormat('elf object for little-endian MIPS64', LLVM, object('mips64el-linux'), likeReadelf);
testFormat(
  'elf for Arm with no sections',
  LLVM,
  shared('armv7-linux', '--hash-style=sysv') + BARE,
  likeReadelf,
);
testFormat(
  'elf for big-endian AArch64 with no sections',
  LLVM,
  shared('aarch64_be-linux', '--hash-style=gnu') + BARE,
  likeReadelf,
);

testNeeding(...LLVM)('elf: packed relocations are read, with or without sections', async () => {
  for (const [triple, word] of [
    ['x86_64-linux', 8],
    ['i386-linux', 4],
  ]) {
    for (const finish of [WHOLE, BARE]) {
      const { bytes, shell } = makeFileWith(shared(triple, '--pack-dyn-relocs=relr') + finish);
      const [address, bitmap] = named((await reportOfFile(bytes)).all, 'relative_relocations')[0].fields;
      const [first, second] = numbers(shell('readelf -r whole'), /^([\da-f]+)$/gm, 16);
      expect([address.value, bitmap.value]).toEqual([first, 0b111]);
      expect(bitmap.meaning).toContain(`0x${second.toString(16).padStart(2 * word, '0')}`);
    }
  }
});

testNeeding(...LLVM)('elf: a symbol is set by its name, and a broken table is only a warning', async () => {
  const made = makeFileWith(shared('x86_64-linux') + WHOLE);
  const { run, bytes } = await editorOn(made.bytes);
  await run('field-set section_headers[.dynsym].symbols[table].st_info "WEAK OBJECT"');
  writeFileSync(made.path, await bytes());
  expect(made.shell('readelf --dyn-syms file')).toMatch(/WEAK .* table/);
  await run('field-set section_headers[.note.gnu.build-id].notes[0].n_descsz 9999');
  expect((await reportOfFile(await bytes())).error).toBeUndefined();
});

testNeeding(...LLVM)('elf: a count of segments that is kept in section 0 is found there', async () => {
  const { bytes } = makeFileWith(shared('x86_64-linux') + WHOLE);
  const { all, values } = await reportOfFile(bytes);
  bytes.writeUInt32LE(values['header.e_phnum'], all['section_headers[0].sh_info'].offset);
  const extended = await reportOfFile(patched(bytes, all['header.e_phnum'].offset, 'ffff'));
  expect([extended.error, extended.all.program_headers]).toEqual([undefined, all.program_headers]);
});

const WINDOWS = ['llvm-mc', 'llvm-dlltool', 'llvm-rc', 'lld-link', 'python:pefile'];
function library(machine: 'i386' | 'x86_64') {
  const [mark, word, target] = machine === 'i386' ? ['_', '.long', 'i386'] : ['', '.quad', 'i386:x86-64'];
  const helper = machine === 'i386' ? '"___delayLoadHelper2@8"' : '__delayLoadHelper2';
  return String.raw`printf 'LIBRARY b.dll\nEXPORTS\nplain\nnumbered @7 NONAME\n' > b.def
    printf 'LIBRARY c.dll\nEXPORTS\nlate\n' > c.def
    printf 'EXPORTS\nzeta=one @3\nalpha=one @5\nhidden=one @6 NONAME\nsent=b.plain\n' > a.def
    for name in b c; do llvm-dlltool -m ${target} -d $name.def -l $name.lib; done
    printf '1 24 { "<assembly/>" }\nLOGO RCDATA { "abc" }\n7 NOTES { "defg" }\n' > a.rc; llvm-rc -no-preprocess a.rc
    echo '.globl ${mark}one, ${helper}; ${mark}one: ${helper}: ret
      .data; ${word} __imp_${mark}plain, __imp_${mark}numbered, __imp_${mark}late' |
      llvm-mc -triple=${machine}-windows -filetype=obj -o a.obj
    lld-link -dll -noentry -safeseh:no -def:a.def -delayload:c.dll a.obj a.res b.lib c.lib -out:a.dll; mv a.dll file`;
}
const MINGW = `echo 'int puts(const char *); __declspec(dllexport) int main(void) { return puts("a"); }' > a.c
  echo '1 RCDATA { "abc" }' | x86_64-w64-mingw32-windres -J rc -o r.o
  x86_64-w64-mingw32-gcc a.c r.o -o a.exe; mv a.exe file`;

const PEFILE = `${PYTHON} - <<'END'
import json, pefile
pe = pefile.PE('file')
def imports(kind): return [[d.dll.decode()] + [i.name.decode() if i.name else '#%d' % i.ordinal for i in d.imports]
  for d in getattr(pe, 'DIRECTORY_ENTRY_' + kind, [])]
def leaves(d): return [x for e in d.entries for x in (leaves(e.directory) if hasattr(e, 'directory')
  else [[pe.get_offset_from_rva(e.data.struct.OffsetToData), e.data.struct.Size]])]
print(json.dumps([imports('IMPORT'), imports('DELAY_IMPORT'), leaves(pe.DIRECTORY_ENTRY_RESOURCE),
  [[e.name.decode(), e.ordinal, e.address, e.forwarder and e.forwarder.decode()]
    for e in pe.DIRECTORY_ENTRY_EXPORT.symbols if e.name]]))
END`;

function likePefile({ all, values }, shell) {
  const imports = (list: string) =>
    all[list]?.fields.map(({ name, meaning }) => [meaning, ...labels(all[`${list}${name}.functions`])]) ?? [];
  const exported = all['exports.names'].fields.map(({ name, meaning }) => {
    const index = values[`exports.names${name}.index`];
    const forwarder = values[`exports.functions[${index}].forwarder`] ?? null;
    return [meaning, values['exports.Base'] + index, values[`exports.names${name}.address`], forwarder];
  });
  const resources = named(all, 'data').map(({ offset, size }) => [offset, size]);
  expect([imports('imports'), imports('delay_imports'), resources, exported]).toEqual(
    JSON.parse(shell(PEFILE)),
  );
}

testFormat('pe library', WINDOWS, library('x86_64'), likePefile);
testFormat('pe library of 32 bits', WINDOWS, library('i386'), likePefile);
testFormat('pe from MinGW', ['x86_64-w64-mingw32-gcc', 'python:pefile'], MINGW, (parsed, shell) => {
  likePefile(parsed, shell);
  expect(valuesOf(parsed.all, 'long_name')).toEqual(groups(shell('objdump -h file'), / (\.debug_\w+)/g));
});

testNeeding(...WINDOWS)('pe: paths go by labels, and a broken directory is only a warning', async () => {
  const made = makeFileWith(library('x86_64'));
  for (const [path, text] of [
    [
      'resources.entries[RT_MANIFEST].directory.entries[#1].directory.entries[0].resource.data',
      '<assembly/>',
    ],
    ['resources.entries[RT_RCDATA].directory.entries[LOGO].directory.entries[0].resource.data', '616263'],
    ['imports[b.dll].functions[#7].Ordinal', '7'],
    ['TimeDateStamp', String(made.bytes.readUInt32LE(made.bytes.readUInt32LE(60) + 8))],
  ])
    expect(await valueAt(treeAs('pe', made.bytes), path)).toBe(text);
  const { run, bytes } = await editorOn(made.bytes);
  await run(
    'field-set resources.entries[0].OffsetToData 0x80000000',
    'field-set exports.NumberOfNames 99999',
  );
  await run('field-set CheckSum 1', 'fix-checksums');
  const { error, all } = await reportOfFile(await bytes());
  expect([error, all['nt_headers.OptionalHeader.CheckSum'].checksum]).toEqual([undefined, 'ok']);
});

testNeeding(...WINDOWS)('pe: a signature belongs to the file, and must be whole', async () => {
  const { run, bytes } = await editorOn(makeFileWith(library('x86_64')).bytes);
  const { length } = await bytes();
  await run(`field-set DataDirectory[4].VirtualAddress ${length}`, 'field-set DataDirectory[4].Size 16');
  const signed = Buffer.concat([await bytes(), hex('10000000 0002 0200 3006020100020100')]);
  const { error, all } = await reportOfFile(signed);
  expect([error, all.certificates.size, all.trailing_data]).toEqual([undefined, 16, undefined]);
  expect((await reportOfFile(signed.subarray(0, -1))).error).toContain('certificates');
});

testNeeding(...RECIPES.pe[0])('pe: a cut is blamed on its place, and not on the checksum', async () => {
  const { bytes } = makeFileWith(RECIPES.pe[1]);
  expect((await reportOfFile(bytes.subarray(0, -1))).error).toMatch(/^string_table: /);
  expect((await reportOfFile(bytes.subarray(0, 0x500))).error).toMatch(/^sections\[0\].RawData: /);
});

const MACHO = `echo '.globl _main; _main: ret; .data; .quad _main' | llvm-mc -triple=x86_64-apple-macos11 -filetype=obj -o a.o
  ld.lld -flavor darwin -arch x86_64 -platform_version macos 11 11 -adhoc_codesign a.o -o file`;

testNeeding('llvm-mc', 'ld.lld')('macho: offsets are taken as the loader takes them', async () => {
  const { bytes } = makeFileWith(`${MACHO} -rpath /opt/lib`);
  const { all } = await reportOfFile(bytes);
  const moved = await reportOfFile(patched(bytes, named(all, 'name_offset')[0].offset, '10'));
  expect(valuesOf(moved.all, 'path')).toEqual(['/lib']);
  const [section] = named(all, 'sections').flatMap(({ fields }) => fields);
  const offsetOf = (wanted: string) => section.fields.find(({ name }) => name === wanted).offset;
  const large = patched(bytes, offsetOf('size'), '00000001');
  expect((await reportOfFile(large)).error).toContain('contents');
  const zeroFilled = patched(large, offsetOf('flags'), '01000000');
  expect((await reportOfFile(zeroFilled)).error).toBeUndefined();
});

testNeeding('gcc', 'objcopy')('elf: a file of debugging information need not hold its segments', async () => {
  const { bytes } = makeFileWith(`${PROGRAM}; objcopy --only-keep-debug whole file`);
  const { all } = await reportOfFile(bytes);
  const beyond = await reportOfFile(patched(bytes, all['program_headers[1].p_offset'].offset, '00000001'));
  expect([all['program_headers[1]'].meaning, beyond.error]).toEqual(['PT_INTERP', undefined]);
});

const ENDING = {
  elf: [...RECIPES.elf, 1],
  'elf with no sections': [LLVM, shared('i386-linux') + BARE, 1],
  pe: [WINDOWS, library('i386'), 16],
  'pe with symbols and no checksum': [
    RECIPES.pe[0],
    `${RECIPES.pe[1]}; head -c 4 /dev/zero | dd of=file bs=1 seek=216 conv=notrunc`,
    29,
  ],
  macho: [...RECIPES.macho, 1],
  'macho signed': [['llvm-mc', 'ld.lld'], MACHO, 53],
  'macho universal': [...RECIPES['macho universal'], 101],
  java: [...RECIPES.java, 1],
};

for (const [name, [needs, script, step]] of Object.entries(ENDING)) {
  testNeeding(...needs)(`${name}: knows where it ends`, async () => {
    const [template] = name.split(' ');
    const { bytes } = makeFileWith(script);
    expect(await cleanCuts(template, bytes, step)).toEqual([]);
    const { error, all } = await reportAs(template, Buffer.concat([bytes, hex('010203')]));
    expect([error, all.trailing_data.offset, all.trailing_data.size]).toEqual([undefined, bytes.length, 3]);
  });
}

testNeeding('wat2wasm', 'wasm-validate')(
  'wasm: a cut is clean just where wasm-validate says so',
  async () => {
    const { bytes, shell } =
      makeFileWith(`echo '(module (memory 1) (data "hi") (func (export "f") data.drop 0))' |
    wat2wasm - -o file`);
    const accepted = shell(`for n in $(seq ${bytes.length - 1} -1 1); do
    head -c $n file > cut; if wasm-validate cut; then echo $n; fi; done`);
    expect(await cleanCuts('wasm', bytes)).toEqual(numbers(accepted, /(\d+)/g).reverse());
  },
);

test.each([
  ['0503010001 010100', 'sections[1].id'],
  ['010100 010100', 'sections[1].id'],
  ['2000', 'sections[0].id'],
  ['050401000100', 'sections[0].contents.surplus'],
  ['000201ff', 'sections[0].contents.name'],
  ['07050101610900', 'sections[0].contents.exports[0].kind'],
])('wasm: the sections %s are wrong at %s', async (sections, path) => {
  expect((await reportOfFile(hex(`0061736d01000000 ${sections}`))).error).toContain(`${path}: `);
});

test('wasm: the sections of a component are listed', async () => {
  const { error, all } = await reportOfFile(hex('0061736d0d000100 0108 0061736d01000000 0002 0161'));
  expect([error, labels(all.sections)]).toEqual([undefined, ['core_module', 'a']]);
});

testNeeding('javac')('java: text is modified UTF-8, and a bad index is flagged where it stands', async () => {
  const made =
    makeFileWith(String.raw`echo 'class A { String s = "\u00e9\ud83d\ude00", t = "a\0b"; }' > A.java
    javac -J-XX:TieredStopAtLevel=1 A.java; cp A.class file`);
  const { all } = await reportOfFile(made.bytes);
  expect(valuesOf(all, 'bytes')).toEqual(expect.arrayContaining(['é😀', 'a\0b']));
  const { run, bytes } = await editorOn(made.bytes);
  await run(`field-set ${Object.keys(all).find((path) => all[path].value === 'é😀')} 😁ü`);
  writeFileSync(made.path, await bytes());
  expect(made.shell('cp file A.class; javap -v A.class')).toContain('😁ü');
  expect((await reportOfFile(patched(made.bytes, all.this_class.offset, '0fff'))).error).toMatch(
    /^this_class: /,
  );
});
