import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { pack } from '../../../../source/engine/compression/encoding/pack.js';
import type { Packing } from '../../../../source/engine/compression/packings.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { hex, PYTHON, scratchFile, scratchFolder, testNeeding } from '../../../support/scratch.js';
import { seeds } from '../../../support/seeds.js';
import { mixedBytes, through } from '../streams.js';
import { packed, padded, patched, upTo } from './packing.js';

const OLD = mixedBytes(150_000);
const CONTENT = patched(OLD, 70_000);
const SHORT = OLD.subarray(0, 3000);

afterEach(() => void vi.unstubAllEnvs());

const ofFile = (command: string, content: Uint8Array) =>
  through(`${command} -c ${scratchFile(content)}`, Buffer.alloc(0));

const COMMANDS: [Packing, string][] = [
  ['xz', 'xz -T1'],
  ['xz', 'xz -T1 --check=none --lzma2=dict=12KiB,lc=1,lp=2,pb=0'],
  ['xz', 'xz -T1 --check=crc32 --x86=start=4096 --lzma2=dict=1MiB'],
  ['xz', 'xz -T1 --check=sha256 --delta=dist=4 --armthumb --powerpc --lzma2 --block-size=70000'],
  ['lzma', 'xz --format=lzma --lzma1=dict=64KiB,lc=0,lp=2,pb=1'],
  ['bzip2', 'bzip2 -1'],
  ['bzip2', 'bzip2 -9'],
  ['zstd', 'zstd --single-thread'],
  ['zstd', 'zstd --single-thread --no-check --no-content-size'],
  ['zstd', 'zstd --single-thread --zstd=wlog=12'],
  ['lz4', 'lz4 -l'],
  ['lz4', 'lz4 -B4 -BD --content-size'],
  ['lz4', 'lz4 -B5 -BX --no-frame-crc'],
];

for (const [packing, command] of COMMANDS) {
  const [program] = command.split(' ');
  testNeeding(program)(`writes what ${command} writes, whatever its variables say`, async () => {
    const [original, expected] = [OLD, CONTENT].map((content) => ofFile(command, content));
    const variables = {
      XZ_OPT: '--block-size=999',
      XZ_DEFAULTS: '-t',
      ZSTD_CLEVEL: '1',
      BZIP2: '-s',
      BZIP: '-s',
    };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    expect((await packed(packing, CONTENT, original)).equals(expected)).toBe(true);
  });

  testNeeding(program)(
    `what ${command} wrote takes content of any size, and may have been empty`,
    async () => {
      const reader = `${program} -dc ${packing === 'lzma' ? '--format=lzma' : ''}`;
      const sizes = seeds(1).map((seed) => [(seed * 7919) % 70_000, (seed * 104_729) % 70_000]);
      for (const [before, after] of [[3000, 0], [0, 3000], [1, 1], ...sizes]) {
        const content = mixedBytes(after, before);
        const stream = await packed(packing, content, ofFile(command, OLD.subarray(0, before)));
        expect(through(reader, stream).equals(content)).toBe(true);
      }
    },
  );
}

testNeeding('xz')('keeps the block size of xz where the headers state sizes', async () => {
  const stream = await packed(
    'xz',
    CONTENT,
    ofFile('xz -T2 --block-size=40000 --arm --lzma2=dict=64KiB', OLD),
  );
  expect(stream.equals(ofFile('xz -T1 --block-size=40000 --arm --lzma2=dict=64KiB', CONTENT))).toBe(true);
});

testNeeding('xz', 'python:lzma')(
  'states the new size of lzma where the old was stated, and keeps an odd dictionary',
  async () => {
    const stream = await packed('lzma', CONTENT, hex('5d 88130000 0500000000000000'));
    expect(stream.subarray(0, 13)).toEqual(hex('5d 88130000 f049020000000000'));
    // The program xz does not read such a dictionary's size.
    const code =
      'import sys, lzma; sys.stdout.buffer.write(lzma.decompress(sys.stdin.buffer.read(), lzma.FORMAT_ALONE))';
    expect(through(`${PYTHON} -c '${code}'`, stream).equals(CONTENT)).toBe(true);
  },
);

testNeeding('zstd')('the window of zstd does not grow with the content', async () => {
  const original = Buffer.concat([hex('5a2a4d18 02000000 0000'), ofFile('zstd', OLD.subarray(0, 5000))]);
  const stream = await packed('zstd', CONTENT, original, 0);
  expect(through('zstd -dc --memory=5000', stream).equals(CONTENT)).toBe(true);
});

testNeeding('lz4')('keeps the block size of lz4 for a short content', async () => {
  const original = ofFile('lz4 -B5 -BD', Buffer.alloc(300_000));
  expect((await packed('lz4', SHORT, original)).subarray(0, 7)).toEqual(original.subarray(0, 7));
});

for (const [packing, command] of [
  ['xz', 'xz -9e'],
  ['zstd', 'zstd -19'],
  ['lz4', 'lz4 -12'],
] as const) {
  testNeeding(packing)(
    `tries harder for the room that ${command} left, and else gives its shortest`,
    async () => {
      const content = readFileSync('/bin/bash').subarray(0, 60_000);
      const original = ofFile(command, content);
      const fitted = await packed(packing, content, original, original.length);
      expect(fitted.length).toBeLessThanOrEqual(original.length);
      expect((await packed(packing, content, original, 0)).length).toBeLessThanOrEqual(fitted.length);
    },
  );
}

const PADDINGS: [Packing, string, missed: number[]][] = [
  ['xz', 'xz', upTo(20).filter((gap) => gap % 4 > 0)],
  ['zstd', 'zstd', []],
  ['zstd', 'zstd --no-content-size', []],
  ['lz4', 'lz4', upTo(7)],
  ['lz4', 'lz4 -l', [1, 2, 3, 4, 6, 7, 8, 11, 12, 16]],
];

for (const [packing, command, expected] of PADDINGS) {
  testNeeding(packing)(`${command} takes each padding without a word`, async () => {
    const stream = await packed(packing, SHORT, ofFile(command, SHORT));
    const missed = [];
    for (const gap of [...upTo(20), 100_000]) {
      const { bytes, zeros } = await padded(packing, stream, gap, SHORT);
      if (zeros > 0) missed.push(zeros);
      else expect(through(`${packing} -dc 2>&1`, bytes)).toEqual(SHORT);
    }
    expect(missed).toEqual(expected);
  });
}

testNeeding('lz4')('passes over a result that leaves a gap which cannot be padded', async () => {
  const original = ofFile('lz4', OLD);
  const stream = await packed('lz4', OLD, original, original.length + 3);
  expect((await padded('lz4', stream, original.length + 3 - stream.length, OLD)).zeros).toBe(0);
});

testNeeding('bzip2')('zeros follow bzip2', async () => {
  const { bytes, zeros } = await padded('bzip2', ofFile('bzip2', SHORT), 9, SHORT);
  expect([zeros, through('bzip2 -dc', bytes)]).toEqual([9, SHORT]);
});

test.each([
  ['xz', 'fd377a585a00 0002 00000000', 'its kind of check, 2, is unknown'],
  ['lzma', '08 00000100 ffffffffffffffff', 'xz does not take lc=8 with lp=0'],
  ['zstd', '28b52ffd 21 07 05', 'it needs a dictionary'],
  ['lz4', '04224d18 6140 01000000', 'it needs a dictionary'],
  ...['xz', 'lzma', 'zstd', 'lz4', 'bzip2', 'zlib'].map((packing) => [packing, '00', 'it has no header']),
])('refuses %s that starts %s', async (packing, start, cause) => {
  await expect(packed(packing as Packing, SHORT, hex(start))).rejects.toThrow(
    `cannot write this ${packing} stream as it was: ${cause}`,
  );
});

const LZMA = hex('5d 00000100 ffffffffffffffff');

/** Puts a script first on the PATH, as xz. */
function standIn(script: string) {
  const path = scratchFile(`#!/bin/sh\n${script}\n`, 'xz');
  chmodSync(path, 0o755);
  vi.stubEnv('PATH', `${dirname(path)}:${process.env.PATH}`);
  return path;
}

test('names the package of a missing program', async () => {
  vi.stubEnv('PATH', scratchFolder());
  await expect(packed('lzma', CONTENT, LZMA)).rejects.toThrow(
    'writing this needs the program xz (on Debian, the package xz-utils)',
  );
});

for (const [script, message] of [
  ['echo "no memory" >&2; echo more >&2; exit 1', /^xz failed: no memory$/],
  ['cat; exit 3', /^xz failed: exit status 3$/],
  ['cat; kill -9 $$', /^xz failed: SIGKILL$/],
  ['exit 0', /^xz failed: it did not read all its input$/],
] as const)
  testNeeding('cat')(`a program that does \`${script}\` has failed`, async () => {
    standIn(script);
    await expect(packed('lzma', Buffer.alloc(4_000_000), LZMA)).rejects.toThrow(message);
  });

for (const size of [10, 4_000_000])
  testNeeding('mv', 'sleep')(`cancelling ends a program that was given ${size} bytes`, async () => {
    const pidFile = `${standIn('echo $$ > "$0.new"; mv "$0.new" "$0.pid"; exec sleep 60')}.pid`;
    const job = new Job();
    const work = pack('lzma', Rope.of(Buffer.alloc(size)), { original: Rope.of(LZMA) }, job);
    await vi.waitUntil(() => existsSync(pidFile), { timeout: 20_000 });
    job.cancel();
    await expect(work).rejects.toThrow('cancelled');
    expect(existsSync(`/proc/${Number(readFileSync(pidFile, 'utf8'))}`)).toBe(false);
  });
