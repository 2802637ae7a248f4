// Everyday tasks at 80x24, in tmux over ssh. Every key that is not typing or an arrow is read off the screen.
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { expect, onTestFinished } from 'vitest';
import { NODE, PROGRAM } from '../../support/program.js';
import { hex, scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { startSshd } from '../../support/sshd.js';
import { ctrl, KEYS, startInTerminal } from '../../support/terminal.js';

const { right, down, enter } = KEYS;
const NAMED: Record<string, string> = {
  Enter: enter,
  Tab: KEYS.tab,
  F3: KEYS.f3,
  F4: '\x1bOS',
  F6: '\x1b[17~',
  F7: '\x1b[18~',
  F8: '\x1b[19~',
};

const task = (name: string, body: () => Promise<void>, ...needs: string[]) =>
  testNeeding('tmux', 'ssh', 'sshd', ...needs)(name, body);

async function overSshInTmux(folder: string, args: string) {
  const sshd = await startSshd();
  onTestFinished(() => sshd.stop());
  const home = scratchFolder();
  const server = ['-S', join(home, 'tmux'), '-f', scratchFile('set -g status off\n', 'tmux.conf', home)];
  onTestFinished(() => void spawnSync('tmux', [...server, 'kill-server']));
  const remote = `cd ${folder}; HOME=${home} LANG=C.UTF-8 ${NODE} ${PROGRAM} ${args}`;
  const ssh = `exec ${sshd.command} -t -p ${sshd.port} 127.0.0.1 '${remote}'`;
  const terminal = startInTerminal('tmux', [...server, 'new', 'sh', '-c', ssh]);
  await terminal.shows('Offset');

  /** Presses the key that the last line offers for this. */
  async function hinted(meaning: string) {
    const pattern = new RegExp(`(?:^| ) (\\S+) ${meaning}(?:  |\\s*$)`);
    await terminal.until(() => expect(terminal.lines().at(-1)).toMatch(pattern));
    const label = pattern.exec(terminal.lines().at(-1)!)![1];
    terminal.press(NAMED[label] ?? (/^\^.$/.test(label) ? ctrl(label[1]) : label));
  }

  /** A message lies over the hints until the next key. */
  async function said(message: string | RegExp) {
    await terminal.shows(message);
    terminal.press(KEYS.up);
    await terminal.hides(message);
  }

  async function saveAndQuit() {
    await hinted('Save');
    await said('Saved');
    await hinted('Quit');
    await terminal.exited();
  }
  return { ...terminal, hinted, said, saveAndQuit };
}

const DATA = seededBytes(256);

async function onData(bytes: Buffer = DATA) {
  const folder = scratchFolder();
  const path = scratchFile(bytes, 'data.bin', folder);
  return { ...(await overSshInTmux(folder, 'data.bin')), read: () => readFileSync(path) };
}

task('change a string in a program, and run it', async () => {
  const folder = scratchFolder();
  const program = join(folder, 'true');
  copyFileSync('/usr/bin/true', program);
  const wanted = readFileSync(program);
  wanted.write('mine'.padEnd('GNU coreutils'.length, '\0'), wanted.indexOf('GNU coreutils'));
  const { press, shows, hinted, saveAndQuit } = await overSshInTmux(folder, 'true');
  await hinted('Find');
  press('GNU coreutils');
  await shows(/Read as text[^]*Enter Find/);
  await hinted('Find');
  await shows('F3 Next');
  await hinted('Replace');
  await shows('Alt+A Replace all');
  press('mine');
  await hinted('Replace');
  await shows(/9 bytes shorter[^]*Pad with zeros/);
  press(right, enter);
  await shows(/Replaced.*Esc\s+closes/s);
  press(KEYS.esc);
  await saveAndQuit();
  expect(readFileSync(program).equals(wanted)).toBe(true);
  expect(execFileSync(program, ['--version'], { encoding: 'utf8' })).toContain('true (mine)');
});

task('fill a range with 0xFF', async () => {
  const { press, hinted, said, saveAndQuit, read } = await onData();
  press(right, right);
  await hinted('Select');
  press(down, right);
  await hinted('Fill');
  press('ff');
  await hinted('Apply');
  await said('Filled 18 bytes at 0x2 with 0xFF');
  await saveAndQuit();
  expect(read()).toEqual(Buffer.from(DATA).fill(0xff, 2, 20));
});

task('XOR a range with a key', async () => {
  const { press, hinted, said, saveAndQuit, read } = await onData();
  await hinted('Select');
  press(down);
  await hinted('Modify');
  press('de ad');
  await hinted('Apply');
  await said('Applied xor with the key DE AD to 17 bytes');
  await saveAndQuit();
  expect(read()).toEqual(DATA.map((byte, index) => (index < 17 ? byte ^ [0xde, 0xad][index % 2] : byte)));
});

task('find a 32-bit value and change it', async () => {
  const [before, after] = [115_200, 9600].map((rate) => {
    const bytes = Buffer.from(DATA);
    bytes.writeUInt32LE(rate, 0x85);
    return bytes;
  });
  const { press, shows, hinted, saveAndQuit, read } = await onData(before);
  await hinted('Find');
  await shows(/a number as u32:1000[^]*Enter Find/);
  press('u32:115200');
  await hinted('Find');
  await shows('F3 Next');
  await hinted('Replace');
  await shows('Alt+A Replace all');
  press('9600');
  await shows('0x2580 = 9600');
  await hinted('Replace');
  await shows(/Replaced.*Esc\s+closes/s);
  press(KEYS.esc);
  await saveAndQuit();
  expect(read()).toEqual(after);
});

task('take one difference from one file to another, and save', async () => {
  const folder = scratchFolder();
  const other = Buffer.from(DATA).fill(0, 0x20, 0x22).fill(0, 0x80, 0x84);
  const paths = [scratchFile(DATA, 'a.bin', folder), scratchFile(other, 'b.bin', folder)];
  const { press, shows, hinted, said, exited } = await overSshInTmux(folder, '--diff a.bin b.bin');
  await hinted('Next');
  await hinted('Copy to b.bin');
  await shows(/F6, then Ctrl\+S saves it/);
  press(NAMED.F6, ctrl('s'));
  await said('Saved b.bin');
  await hinted('Quit');
  await exited();
  expect(paths.map((path) => readFileSync(path))).toEqual([DATA, Buffer.from(DATA).fill(0, 0x80, 0x84)]);
});

/** Grey, with one row of eight bytes: so one bit a pixel allows a width from 57 to 64. */
function pngOfWidth(width: number) {
  const chunk = (type: string, data: Buffer) => {
    const whole = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    whole.writeUInt32BE(data.length);
    whole.writeUInt32BE(crc32(whole.subarray(4, -4)), whole.length - 4);
    return whole;
  };
  const header = hex('00000000 00000001 01 00 00 00 00');
  header.writeUInt32BE(width);
  const chunks = [chunk('IHDR', header), chunk('IDAT', deflateSync(Buffer.alloc(9))), chunk('IEND', hex(''))];
  return Buffer.concat([hex('89504e470d0a1a0a'), ...chunks]);
}

task(
  "change a PNG's width so that it still opens",
  async () => {
    const folder = scratchFolder();
    const path = scratchFile(pngOfWidth(64), 'p.png', folder);
    const { press, shows, hinted, said, saveAndQuit } = await overSshInTmux(folder, 'p.png');
    await hinted('Structure');
    for (const next of ['length', 'type', 'width']) {
      await hinted('Next field');
      await shows(new RegExp(`${next} = `));
    }
    await hinted('Set field');
    press('60');
    await shows('0x3C = 60');
    await hinted('Set and fix checksums');
    await said('Fixed 1 checksum');
    await saveAndQuit();
    expect(readFileSync(path)).toEqual(pngOfWidth(60));
    expect(execFileSync('pngcheck', [path], { encoding: 'utf8' })).toMatch(/^OK.*60x1/);
  },
  'pngcheck',
);

const IMAGE = Buffer.concat([
  hex('00500020 01010008'),
  Buffer.alloc(0xf8),
  hex('80b500af'),
  Buffer.alloc(60),
]);

task('follow the reset vector of a Cortex-M image', async () => {
  const folder = scratchFolder();
  const path = scratchFile(IMAGE, 'fw.bin', folder);
  const { press, shows, hinted, exited } = await overSshInTmux(folder, 'fw.bin --base 0x8000000');
  press(right, right, right, right);
  await hinted('Follow pointer');
  await shows(/0x8000101 {3}byte 257 [^]*Thumb code, that starts at 0x08000100/);
  press(ctrl('q'));
  await exited();
  expect(readFileSync(path)).toEqual(IMAGE);
});

task('the same without knowing where the image is loaded', async () => {
  const { press, shows, hinted, exited } = await onData(IMAGE);
  press(right, right, right, right);
  await hinted('Follow pointer');
  await shows(/loaded at\s+0x08000000\?/);
  press(right, enter);
  await shows('0x8000101   byte 257 ');
  press(ctrl('q'));
  await exited();
});
