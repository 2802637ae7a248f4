import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { batch, hexink } from '../../support/program.js';
import { imageOf, noise, sample } from '../../support/scanning.js';
import { hex, scratchFile, scratchFolder } from '../../support/scratch.js';
import { definitionOf } from '../../support/templates.js';
import { command, KEYS, startEditor } from '../../support/terminal.js';

const { down, enter, esc } = KEYS;
const PNG = sample('png.bin');
const ZLIB = deflateSync('inner');
const CONTENT = Buffer.concat([Buffer.from('some text here..'), ZLIB]);
const GZIP = Buffer.concat([
  hex('1f8b0808 00000000 0003'),
  Buffer.from('../\x1b[2J\0'),
  gzipSync(CONTENT).subarray(10),
]);
const IMAGE = Buffer.concat([imageOf([['gzip', GZIP]], 0x1000).bytes.subarray(0, 0x2000), PNG]);

const jsonOf = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('hexink scan', () => {
  test('prints a safe line for each find, as the command does', () => {
    const file = scratchFile(IMAGE);
    const { status, stdout } = hexink(['scan', file, '--depth', '1']);
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^0x00001000 +\d+ {2}gzip .*\n0x00001000\/0x00000010 +13 {2}zlib .*\n0x00002000 +\d+ {2}png .*\n$/,
    );
    expect(stdout).not.toContain('\x1b');
    expect(batch(file, ['scan --depth 1']).stdout).toBe(stdout);
  });

  test('prints JSON, from a pipe too, with addresses and in a range', () => {
    const flags = ['--json', '--depth', '1', '--base', '0x10000', '--range', '0x10800..0x12010'];
    expect(jsonOf(hexink(['scan', '-', ...flags], { input: IMAGE }).stdout)).toEqual([
      {
        offset: 0x11000,
        size: GZIP.length,
        format: 'gzip',
        description: 'gzip stream of 29 bytes, named "../\x1b[2J"',
      },
      { offset: 16, size: 13, format: 'zlib', description: 'zlib stream of 5 bytes', within: [0x11000] },
    ]);
  });

  test('reads Intel HEX as the bytes that it describes', () => {
    const path = join(scratchFolder(), 'image.hex');
    hexink(['convert', scratchFile(PNG), path, '--base', '0x8000000']);
    expect(jsonOf(hexink(['scan', path, '--json']).stdout)).toMatchObject([
      { offset: 0x8000000, size: PNG.length },
    ]);
  });

  test('shares a large file with a second thread, and misses nothing', () => {
    const file = scratchFile('');
    // Some lie across the ends of chunks, and one chunk has more than the thread hands over.
    const spread = Array.from(
      { length: 200 },
      (_, index) => (index + 2) * 2 ** 20 + 2 ** 18 * (index % 4) - (index % 7),
    );
    const crowded = Array.from({ length: 300 }, (_, index) => 2 ** 20 - 2 ** 17 + 20 * index);
    const offsets = [...crowded, ...spread];
    const descriptor = fs.openSync(file, 'r+');
    offsets.forEach((offset, index) =>
      fs.writeSync(descriptor, index > 300 && index % 2 ? PNG : ZLIB, 0, undefined, offset),
    );
    fs.closeSync(descriptor);
    const env = { NODE_OPTIONS: `-r ${resolve('test/support/await-helper.cjs')}` };
    const { stdout, stderr } = hexink(['scan', file, '--json'], { env });
    expect(stderr).toBe('the helper ruled out a chunk\n');
    expect(jsonOf(stdout).map(({ offset }) => offset)).toEqual(offsets);
  });

  test('ends with 1 if there is no find, and with 2 if a limit cuts the list short', () => {
    expect(hexink(['scan', scratchFile(noise(9999))])).toMatchObject({ status: 1, stdout: '', stderr: '' });
    const deep = Array.from({ length: 20 }).reduce((inner) => gzipSync(inner), PNG);
    expect(hexink(['scan', scratchFile(deep), '--depth', '50'])).toMatchObject({
      status: 2,
      stderr: 'hexink: the scan is incomplete: gzip at 0x00000000: nesting passes the limit of 16 levels\n',
    });
  });
});

describe('--extract', () => {
  test('writes each find, and the content of each stream, also a second time', () => {
    const folder = join(scratchFolder(), 'new', 'parts');
    for (let run = 0; run < 2; run++)
      expect(hexink(['scan', scratchFile(IMAGE), '--depth', '1', '--extract', folder]).status).toBe(0);
    const files = fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name))]);
    expect(Object.fromEntries(files)).toEqual({
      '0x00001000.gzip': GZIP,
      '0x00001000.decoded': CONTENT,
      '0x00001000-0x00000010.zlib': ZLIB,
      '0x00001000-0x00000010.decoded': Buffer.from('inner'),
      '0x00002000.png': PNG,
    });
  });

  test("takes no path from a template's name", () => {
    const definition = definitionOf([{ name: 'all', type: 'bytes', size: 4 }], {
      Signature: "text(0, 4) == 'MINE'",
    });
    const [template, folder] = [scratchFile(JSON.stringify(definition), 'a b.c.json'), scratchFolder()];
    expect(hexink(['scan', scratchFile('.MINE.'), '-t', template, '--extract', folder]).status).toBe(0);
    expect(fs.readdirSync(folder)).toEqual(['0x00000001.a_b_c']);
  });

  test.each([
    ['a symbolic link', fs.symlinkSync],
    ['a hard link', fs.linkSync],
  ])('does not write through %s', (_, link) => {
    const [outside, folder] = [scratchFile('mine'), scratchFolder()];
    link(outside, join(folder, '0x00000000.png'));
    const { status, stderr } = hexink(['scan', scratchFile(PNG), '--extract', folder]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('it is a link')]);
    expect(fs.readFileSync(outside, 'utf8')).toBe('mine');
  });

  test('does not write over its input, nor take a file for a folder', () => {
    const file = scratchFile(IMAGE, '0x00001000.gzip');
    expect(hexink(['scan', file, '--extract', dirname(file)]).stderr).toContain('is being read');
    expect(batch(file, [`scan --extract ${dirname(file)}`]).stderr).toContain('is being read');
    expect(hexink(['scan', file, '--extract', file]).stderr).toContain('is not a folder');
    expect(fs.readFileSync(file)).toEqual(IMAGE);
  });
});

describe('the dialog', () => {
  test('goes to a find, selects it, and applies its template', async () => {
    const { press, shows } = await startEditor([scratchFile(IMAGE)]);
    press('\x1bs');
    await shows(/2 finds[^]*0x1000 +\d+ +gzip[^]*0x2000 +\d+ +png/);
    press(down, enter);
    await shows(/^ 0x2000 (?!.*selected)/m);
    press(command('scan-dialog'), 'r');
    await shows(`[0x2000-0x${(IMAGE.length - 1).toString(16).toUpperCase()}]`);
    press(esc, command('scan-dialog'), 't');
    await shows('signature');
  });

  test('writes a find out, and opens a stream', async () => {
    const path = join(scratchFolder(), 'out');
    const { press, shows, until } = await startEditor([scratchFile(IMAGE)]);
    press(command('scan-dialog'));
    await shows('2 finds');
    press('w', path, enter);
    await until(() => expect(fs.readFileSync(path)).toEqual(GZIP));
    press(command('scan-dialog'), 'o');
    await shows('some text here..');
  });
});
