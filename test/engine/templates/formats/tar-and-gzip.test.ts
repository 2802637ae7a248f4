// Odd and damaged files, on which the templates must give the verdict of GNU tar and gzip.
import { expect } from 'vitest';
import { lines, python } from '../../../support/archive-checks.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { labels } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const PUT = `def put(data, at, new): return data[:at] + new + data[at + len(new):]`;

/** The file is what a Python expression gives. An archive has two members, at 0 and 1024. */
const tar = (expression: string) =>
  python(String.raw`${PUT}
def archive(first='a', format=tarfile.USTAR_FORMAT):
  out = io.BytesIO()
  with tarfile.open(fileobj=out, mode='w', format=format) as t:
    for name in first, 'b':
      i = tarfile.TarInfo(name); i.size = 6
      t.addfile(i, io.BytesIO(b'words\n'))
  return out.getvalue()
def edit(data, at, new, form=b'%06o\0 '):
  start = at - at % 512
  data = put(put(data, at, new), start + 148, b' ' * 8)
  return put(data, start + 148, form % sum(data[start:start + 512]))
def v7(form=b'%6o\0 '):
  data = ustar
  for at in 0, 1024:
    data = edit(put(data, at + 156, bytes(356)), at + 100, b'   644 \0     0 \0     0 \0%11o %11o ' % (6, 10 ** 9), form)
  return data
ustar, pax = archive(), archive('x' * 200, tarfile.PAX_FORMAT)
open('file', 'wb').write(${expression})`);

const VOLUMES = 'seq 9000 > a; tar -M -L 20 -c -f one -f two -f file a';

const LISTED = {
  'V7 padded with spaces': tar('v7()'),
  'V7 with a sum of seven digits': tar(String.raw`v7(b'%07o\0')`),
  'V7 with a sum that a space ends': tar("v7(b'%7o ')"),
  'V7 with a sum on the left': tar("v7(b'%-8o')"),
  'V7 with rubbish after its header': tar("edit(v7(), 257, b'junk' * 60)"),
  'V7 with a hard link that has a size': tar("edit(v7(), 156, b'1b')[:512] + v7()[1024:]"),
  'rubbish for the device numbers of a file': tar("edit(ustar, 329, b'xyz')"),
  'a mode in base 256': tar(String.raw`edit(ustar, 100, b'\x80\0\0\0\0\0\1\xa4')`),
  'a size that starts with a zero byte': tar('edit(ustar, 124, bytes(1))'),
  'no end': tar('ustar[:2048]'),
  'a part of an end': tar('ustar[:2100]'),
  'a volume label': 'echo > a; tar -V label -cf file a',
  'the last of several volumes': VOLUMES,
};

for (const [name, script] of Object.entries(LISTED))
  testNeeding('tar', 'python:tarfile')(`a tar with ${name} is read as GNU tar reads it`, async () => {
    const { bytes, shell } = makeFileWith(script);
    const { template, error, all } = await reportOfFile(bytes);
    expect([template, error, labels(all.members)]).toEqual(['tar', undefined, lines(shell('tar -tf file'))]);
  });

const gzip = (expression: string) =>
  python(String.raw`${PUT}
member = gzip.compress(b'hello')
extra = lambda data: put(member, 3, b'\4')[:10] + struct.pack('<H', len(data)) + data + member[10:]
open('file', 'wb').write(${expression})`);

const DAMAGED = {
  'tar with a blank mode': [tar("edit(ustar, 100, b' ' * 8)"), 'all spaces'],
  'tar with a blank time': [tar("edit(ustar, 136, b' ' * 12)"), 'all spaces'],
  'tar with a device that has no numbers': [
    tar("edit(put(put(ustar, 329, b'xyz'), 156, b'3'), 124, b'0' * 11)[:512]"),
    'not numbers',
  ],
  'tar with a byte set in its end': [tar("put(ustar, 2348, b'x')"), 'nor all zeros'],
  'tar with a pax record that is too long': [tar("put(pax, 512, b'9')"), 'pax record'],
  'tar with a pax record that has no "="': [tar("put(pax, 520, b'y')"), 'pax record'],
  'tar with a pax record that has no newline': [tar("put(pax, 721, b'y')"), 'pax record'],
  'tar with a broken global record': [tar("put(edit(pax, 156, b'g'), 512, b'9')"), 'pax record'],
  'gzip with a reserved flag': [gzip("put(member, 3, b' ')"), 'reserved flag'],
  'gzip with another method': [gzip('member + put(member, 2, bytes(1))'), 'it should be 8'],
  'gzip with another size': [gzip('member[:-4] + bytes(4)'), 'holds 5 bytes'],
};

for (const [name, [script, cause]] of Object.entries(DAMAGED))
  testNeeding(
    'tar',
    'gzip',
    'python:tarfile',
  )(`a ${name} is damaged, as its own tool says`, async () => {
    const [format] = name.split(' ');
    const { bytes, shell } = makeFileWith(script);
    expect(() => shell(format === 'tar' ? 'tar -tf file' : 'gzip -t < file')).toThrow();
    expect((await reportAs(format, bytes)).error).toContain(cause);
  });

testNeeding('gzip', 'python:gzip')('the extra field of a gzip file need not hold subfields', async () => {
  const { bytes, shell } = makeFileWith(gzip("extra(b'abc') + extra(b'a long one')"));
  const { error, all } = await reportOfFile(bytes);
  expect([shell('gzip -dc < file'), error]).toEqual(['hellohello', undefined]);
  expect(all['members[1].CRC32'].checksum).toBe('ok');
});

testNeeding('python:tarfile')('a tar can be cut only between members', async () => {
  expect(await cleanCuts('tar', makeFileWith(tar('ustar[:1026]')).bytes)).toEqual([1024]);
});

testNeeding('python:gzip')('a gzip file can be cut only between members', async () => {
  const { bytes } = makeFileWith(gzip("extra(b'abc') * 2"));
  expect(await cleanCuts('gzip', bytes)).toEqual([bytes.length / 2]);
});
