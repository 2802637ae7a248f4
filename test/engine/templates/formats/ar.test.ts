import { expect } from 'vitest';
import { lines, python } from '../../../support/archive-checks.js';
import { cleanCuts } from '../../../support/format-damage.js';
import { editorOn } from '../../../support/editor.js';
import { groups, labels, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const NEEDS = ['ar', 'llvm-ar', 'llvm-mc', 'llvm-nm'];
const NAMES = 'a.o "an object with a long name.o"';
const objects = (triple = 'x86_64-linux-gnu') => String.raw`n=0; for name in ${NAMES}; do
  printf '.globl f%d\nf%d: nop\n' $((++n)) $n | llvm-mc -triple=${triple} -filetype=obj -o "$name"; done`;
const GNU = `${objects()}; ar rc file ${NAMES}`;

const ordinary = (all) => labels(all.members).filter((name) => !/^(\/|__\.SYMDEF)/.test(name));
const valuesOf = (array) => array.fields.map(({ value }) => value);

function agreesWithLlvm({ all }, shell) {
  expect(ordinary(all)).toEqual(lines(shell('llvm-ar t file')));
  const ranlibs = all['members[0].data.ranlibs'];
  const symbols = ranlibs ? labels(ranlibs) : valuesOf(all['members[0].data.names']);
  expect(symbols.sort()).toEqual(groups(shell('llvm-nm --print-armap file'), /^(\S+) in /gm).sort());
}

testFormat('ar GNU', NEEDS, GNU, agreesWithLlvm);
testFormat('ar thin', NEEDS, `${objects()}; ar rcT file ${NAMES}`, agreesWithLlvm);
testFormat(
  'ar GNU, 64-bit',
  NEEDS,
  `${objects()}; SYM64_THRESHOLD=0 llvm-ar rc file ${NAMES}`,
  agreesWithLlvm,
);
testFormat('ar BSD', NEEDS, `${objects()}; llvm-ar --format=bsd rc file ${NAMES}`, agreesWithLlvm);
testFormat(
  'ar Darwin, 64-bit',
  NEEDS,
  `${objects('arm64-apple-macos11')}; SYM64_THRESHOLD=0 llvm-ar --format=darwin rc file ${NAMES}`,
  agreesWithLlvm,
);
testFormat(
  'ar import library',
  [...NEEDS, 'llvm-dlltool'],
  String.raw`printf 'LIBRARY a.dll\nEXPORTS\nfirst\nsecond DATA\n' > a.def; llvm-dlltool -m i386:x86-64 -d a.def -l file`,
  (parsed, shell) => {
    agreesWithLlvm(parsed, shell);
    const imports = Object.values(parsed.all).filter(({ type }) => type === 'ImportObject');
    expect(labels({ fields: imports })).toEqual(['first', 'second']);
  },
);

/** As Microsoft's librarian writes it: two tables of symbols, dates of -1, and long names that a zero ends. */
const MICROSOFT = `${objects('x86_64-windows-msvc')}; ${python(String.raw`
def member(name, data):
  return b'%-16s%-24d%-8d%-10d\x60\n' % (name, -1, 0, len(data)) + data + b'\n' * (len(data) % 2)
tables = lambda at: (member(b'/', struct.pack('>II', 1, at) + b'f1\0')
  + member(b'/', struct.pack('<IIIH', 1, at, 1, 1) + b'f1\0') + member(b'//', b'a name of some length.obj\0'))
open('file', 'wb').write(b'!<arch>\n' + tables(8 + len(tables(0))) + member(b'/0', open('a.o', 'rb').read()))`)}`;

testFormat('ar Windows library', [...NEEDS, 'python:struct'], MICROSOFT, (parsed, shell) => {
  agreesWithLlvm(parsed, shell);
  expect(parsed.values['members[1].data.offsets[1]']).toBe(parsed.all['members[3]'].offset);
});

const DEB = String.raw`mkdir -p -m 755 p/DEBIAN
printf 'Package: a\nVersion: 1\nArchitecture: all\nMaintainer: a\nDescription: a\n' > p/DEBIAN/control
dpkg-deb -Zgzip -b p a.deb; mv a.deb file`;

testFormat('ar Debian package', ['ar', 'dpkg-deb'], DEB, ({ all, values }, shell) => {
  expect([labels(all.members), values['members[0].data']]).toEqual([lines(shell('ar t file')), '2.0\n']);
});

testNeeding(...NEEDS, 'dpkg-deb')('only an empty archive is left whole by a cut', async () => {
  for (const script of [GNU, DEB]) {
    const { bytes } = makeFileWith(script);
    const cuts = await cleanCuts('ar', bytes);
    // ar does without the byte that pads the last member.
    expect(cuts.filter((length) => length !== bytes.length - 1 || bytes.at(-1) !== 10)).toEqual([8]);
  }
});

testNeeding(...NEEDS)('bytes that are no header are at fault, as they are for ar', async () => {
  const { bytes, shell } = makeFileWith(`${GNU}; seq 100 >> file`);
  expect(() => shell('ar t file')).toThrow();
  expect((await reportOfFile(bytes)).error).toBe('trailing_data: no header starts here');
});

testNeeding(...NEEDS)(
  'a few bytes that cannot start a header are no fault, as they are none for ar',
  async () => {
    for (const junk of ['head -c 35 /dev/zero', 'echo a note that someone has appended']) {
      const { bytes, shell } = makeFileWith(`${GNU}; ${junk} >> file`);
      shell('ar t file');
      expect(await reportOfFile(bytes)).toSatisfy(({ error, all }) => !error && all.trailing_data.size > 30);
    }
  },
);

testNeeding('dpkg-deb')('bytes after a Debian package are no fault, as they are none for dpkg', async () => {
  const { bytes, shell } = makeFileWith(`${DEB}; echo more >> file`);
  const { all, error } = await reportOfFile(bytes);
  expect([shell('dpkg-deb -f file Package'), error, all.trailing_data.size]).toEqual(['a\n', undefined, 5]);
});

testNeeding(...NEEDS)('ar reads a number that has been set', async () => {
  const { path, shell } = makeFileWith(GNU);
  const { run } = await editorOn(path);
  await run('field-set members[a.o].ar_uid 1234', 'field-set members[a.o].ar_mode 0755', 'save');
  expect(shell('ar tv file')).toMatch(/^rwxr-xr-x 1234\/\d+ .* a\.o$/m);
});
