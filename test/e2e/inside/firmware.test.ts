// The job of docs/firmware.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { lines, python } from '../../support/archive-checks.js';
import { makeFileWith } from '../../support/format-files.js';
import { batch, hexink } from '../../support/program.js';
import { seededBytes, testNeeding } from '../../support/scratch.js';
import { alt, command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const testFirmware = testNeeding('gcc', 'gzip', 'mkimage', 'dtc', 'mksquashfs', 'python:PIL');

const PARTS = String.raw`
printf '#include <stdio.h>\nvoid nag(void) { puts("unregistered"); }\nint main(void) { nag(); puts("ready"); }' > init.c
gcc -O0 init.c -o init; gzip -9k init
mkimage -A x86_64 -O linux -T kernel -C gzip -n demo -d init.gz uimage
echo '/dts-v1/; / { model = "demo"; };' | dtc -q -O dtb -o dtb
mkdir root; seq 9000 > root/numbers; mksquashfs root squashfs -quiet -no-progress
${python("from PIL import Image\nImage.effect_mandelbrot((64, 64), (-2, -1, 1, 1), 50).save('png', 'PNG')")}
touch file`;

const jsonOf = ({ stdout }) => lines(stdout).map((line) => JSON.parse(line));

function firmware() {
  const { path, shell } = makeFileWith(PARTS);
  const beside = (name: string) => join(dirname(path), name);
  let image = seededBytes(4099, 1);
  const parts = ['uimage', 'dtb', 'squashfs', 'png'].map((format, index) => {
    const [offset, bytes] = [image.length, readFileSync(beside(format))];
    image = Buffer.concat([image, bytes, seededBytes(70_001, 2 + index)]);
    return { offset, size: bytes.length, format };
  });
  writeFileSync(path, image);
  const [{ offset, size }] = parts;
  const main = jsonOf(batch(beside('init'), ['goto-symbol main', 'instructions 8'], ['--json']));

  function expectPatched() {
    const patched = readFileSync(path);
    const aside = (bytes: Buffer) =>
      Buffer.concat([bytes.subarray(0, offset), bytes.subarray(offset + size)]);
    expect(aside(patched).equals(aside(image))).toBe(true);
    writeFileSync(beside('cut'), patched.subarray(offset, offset + size));
    expect(shell('mkimage -l cut')).toMatch(/Image Name: +demo/);
    expect(shell('./init; tail -c +65 cut | gzip -d > new; chmod +x new; echo -; ./new')).toBe(
      'unregistered\nready\n-\nready\n',
    );
  }
  return { path, parts, callIndex: main.findIndex(({ symbol }) => symbol === 'nag'), main, expectPatched };
}

testFirmware('scan gives each part of an image exactly, and nothing else', () => {
  const { path, parts } = firmware();
  const [image, ...rest] = parts;
  const found = jsonOf(hexink(['scan', path, '--json'])).map(({ offset, size, format }) => ({
    offset,
    size,
    format,
  }));
  expect(found).toEqual([
    image,
    { offset: image.offset + 64, size: image.size - 64, format: 'gzip' },
    ...rest,
  ]);
});

testFirmware('in the editor alone, a call in the compressed program becomes no-ops', async () => {
  const { path, callIndex, expectPatched } = firmware();
  const editor = await startEditor([path]);
  editor.press(alt('s'));
  await editor.shows(/png +PNG/);
  editor.press(KEYS.down, 'o');
  await editor.shows('inside gzip');
  editor.press(command('goto-symbol main'), alt('d'));
  await editor.shows('<nag>');
  editor.press(KEYS.shiftTab, KEYS.down.repeat(callIndex), 'n');
  await editor.shows('with no-ops');

  editor.press(ctrl('s'));
  await editor.shows(/2\s+checksums\s+mended/);
  editor.press(ctrl('w'), ctrl('s'));
  await editor.shows('Saved');
  editor.press(ctrl('q'));
  expect((await editor.exited()).exitCode).toBe(0);
  expectPatched();
});

testFirmware('a script does the same through a tab on the uImage, and fix-checksums agrees', () => {
  const { path, main, callIndex, expectPatched } = firmware();
  const inward = ['scan-select uimage', 'open-inside none', 'open-inside'];
  const outward = ['save', 'close', 'fix-checksums', 'save', 'close', 'save'];
  const result = batch(path, [...inward, `goto-address ${main[callIndex].address}`, 'nop', ...outward]);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  expectPatched();
});
