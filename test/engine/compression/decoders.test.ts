import { constants, deflateRawSync, deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Cancelled } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { CODECS } from '../../../source/engine/compression/codecs.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { hex, scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';
import { compress, decode, mixedBytes, through } from './streams.js';

const MIB = 1024 * 1024;
const JUNK = Buffer.from('\xff\xfe what follows is left alone', 'latin1');

/** Each codec's tool, and options that lead to other parts of the format. */
const TOOLS = {
  gzip: ['gzip', ['-1', '-9 FILE']],
  bzip2: ['bzip2', ['-1', '-9']],
  lzma: ['xz -Flzma', ['-0', '--lzma1=dict=4k,lc=0,lp=4,pb=4', '--lzma1=preset=1,lc=4,pb=0']],
  xz: [
    'xz',
    [
      '-0',
      '-Cnone --lzma2=dict=4k,lp=2,lc=2',
      '-1 -Ccrc32 --block-size=70k',
      '-0 -Csha256 -T2 --block-size=300k',
    ],
  ],
  zstd: [
    'zstd',
    [
      '-3',
      '-17 FILE',
      '--fast=3 --no-check',
      '-7 --zstd=wlog=10',
      '--zstd=wlog=17 FILE',
      '--target-compressed-block-size=400',
    ],
  ],
  lz4: ['lz4', ['-1', '-9 -BD -B4 -BX', '-B5 --no-frame-crc --content-size FILE', '-B100 -BD', '-l']],
};

async function expectDecodes(codec: string, stream: Buffer, content: Buffer, settings?: object) {
  const { output, ...outcome } = await decode(codec, Buffer.concat([stream, JUNK]), settings);
  expect(outcome).toEqual({ length: stream.length });
  expect(output.equals(content)).toBe(true);
}

describe.each(Object.entries(TOOLS))('%s', (codec, [tool, variants]) => {
  const withTool = testNeeding(tool.split(' ')[0]);

  withTool('decodes what its tool writes, and finds where that ends', async () => {
    const long = Buffer.concat([
      mixedBytes(400_000),
      seededBytes(140_000, 9),
      Buffer.alloc(300_000, 7),
      mixedBytes(200_000, 2, 70_000),
    ]);
    for (const options of variants) {
      for (const content of [Buffer.alloc(0), Buffer.from('a'), mixedBytes(700), long])
        await expectDecodes(codec, compress(tool, options, content), content);
    }
  });

  withTool('gives the start of the content of a stream that is cut anywhere', async () => {
    const content = mixedBytes(900, 3, 60);
    const stream = compress(tool, variants[0], content);
    for (let end = 0; end < stream.length; end++) {
      const { error, output } = await decode(codec, stream.subarray(0, end));
      expect([end, error]).toEqual([end, expect.stringContaining('unexpected end of file')]);
      expect(output.equals(content.subarray(0, output.length))).toBe(true);
      if (end === stream.length - 1) expect(output.length).toBe(content.length);
    }
  });

  withTool('stops when it is cancelled, or when its output is refused', async () => {
    const decoder = await CODECS.get(codec)();
    const bomb = Rope.of(compress(tool, variants[0], Buffer.alloc(6 * MIB)));
    const job = new Job();
    let taken = 0;
    const cancelling = decoder.decode(bomb, (bytes) => ((taken += bytes.length), job.cancel()), job);
    await expect(cancelling).rejects.toThrow(Cancelled);
    expect(taken).toBeLessThan(MIB);
    const refuse = () => {
      throw new Error('enough');
    };
    await expect(decoder.decode(bomb, refuse, new Job())).rejects.toThrow('enough');
  });
});

testNeeding('zstd')('a short stream is decoded in one call, unless it holds too much', async () => {
  const { decodeAtOnce } = await CODECS.get('zstd')();
  const parts = [];
  const take = (bytes) => parts.push(Buffer.from(bytes));
  expect(decodeAtOnce(through('zstd', Buffer.alloc(5 * MIB)), take)).toBeUndefined();
  expect(parts).toEqual([]);
  const content = mixedBytes(5000);
  const stream = through('zstd', content);
  expect(decodeAtOnce(Buffer.concat([stream, JUNK]), take)).toBe(stream.length);
  expect(Buffer.concat(parts)).toEqual(content);
  expect(() => decodeAtOnce(stream.subarray(0, -1), take)).toThrow('damaged: unexpected end of file');
});

testNeeding('xz')('every filter of xz is undone, across the steps of the output', async () => {
  // Dense with opcodes of x86, and with the bytes that mark the branches of the others.
  const likely = hex('e8 e9 00 ff e8 00 ff 48 01 eb f0 f8 40 7f c0 94 90 10 50');
  const code = seededBytes(150_003).map((byte, index) =>
    byte < 200 && index < 100_000 ? likely[byte % likely.length] : byte,
  );
  const branches = ['x86', 'powerpc', 'ia64', 'arm', 'armthumb', 'arm64', 'sparc'];
  const chains = branches.flatMap((name) => [`--${name}`, `--${name}=start=4294900000`]);
  for (const chain of [...chains, '--delta', '--delta=dist=256', '--x86 --delta=dist=3 --arm'])
    await expectDecodes('xz', through(`xz ${chain} --lzma2=preset=0`, code), code);
});

testNeeding('xz')('raw LZMA and LZMA2 take their properties and size from outside', async () => {
  const content = mixedBytes(100_000);
  const lzma = through('xz -Fraw --lzma1=dict=64k', content);
  const properties = hex('5d 00000100');
  await expectDecodes('lzma-raw', lzma, content, { properties });
  await expectDecodes('lzma-raw', lzma, content, { properties, size: content.length });
  await expectDecodes('lzma2', through('xz -Fraw --lzma2=dict=64k', content), content, {
    properties: hex('08'),
  });
  const errorWith = async (settings) => (await decode('lzma-raw', lzma, settings)).error;
  expect(await errorWith({ properties, size: 99_999 })).toContain('more than its stated size');
  expect(await errorWith({ properties, size: 100_001 })).toContain('ends before its stated size');
  expect(await errorWith({ properties: hex('5d 00100000') })).toContain('too far back');
  expect(await errorWith({})).toContain('5 bytes of properties');
});

testNeeding('7z')('raw LZMA needs no end mark, and may have eight bits of context', async () => {
  const content = mixedBytes(50_000);
  const path = scratchFile(content);
  const archive = through(
    `7z a -m0=LZMA:lc=8:lp=1:d=64k -mhc=off ${path}.7z ${path} >&2; cat ${path}.7z`,
    Buffer.alloc(0),
  );
  const stream = archive.subarray(32, 32 + archive.readUInt32LE(12));
  await expectDecodes('lzma-raw', stream, content, { properties: hex('6b 00000100'), size: content.length });
});

testNeeding(
  'xz',
  'zstd',
  'lz4',
  'bzip2',
)('the codecs for templates leave checksums alone', async () => {
  const content = mixedBytes(2000);
  const spoil = (stream: Buffer, ...places: number[]) => {
    for (const at of places) stream[at < 0 ? stream.length + at : at] ^= 1;
    return stream;
  };
  const block = spoil(through('xz -0 -T1', content), 20).subarray(12);
  expect((await decode('xz-block', block)).output).toEqual(content);
  await expectDecodes('zstd-unchecked', through('zstd', content).subarray(0, -4), content);
  await expectDecodes('lz4-unchecked', spoil(through('lz4 -BX', content), 6, -9).subarray(0, -4), content);
  const bzip2 = through('bzip2', content).subarray(14);
  expect((await decode('bzip2-block', bzip2, { properties: hex('09 00 00') })).output).toEqual(content);
});

testNeeding('lz4')('an LZ4 block ends with its input, or at its size', async () => {
  const content = mixedBytes(300_000, 4, 5000);
  const block = through('lz4 -l', content).subarray(8);
  await expectDecodes('lz4-block', block, content, { size: content.length });
  const { length, output } = await decode('lz4-block', block);
  expect([length, output.equals(content)]).toEqual([block.length, true]);
});

testNeeding('lz4')(
  'a legacy LZ4 frame of several blocks ends before the size that Linux appends',
  async () => {
    const content = Buffer.alloc(9 * MIB, mixedBytes(1000));
    await expectDecodes('lz4', through('lz4 -l', content), content);
    const stream = through('lz4 -l', content.subarray(0, 0x1234));
    expect((await decode('lz4', Buffer.concat([stream, hex('34120000'), JUNK]))).length).toBe(stream.length);
  },
);

test('a window of any size is taken, until a match reaches beyond the limit', async () => {
  const header = hex('28b52ffd 00 a8');
  const short = await decode('zstd', Buffer.concat([header, hex('1b0000 61')]));
  expect(short).toEqual({ length: 10, output: Buffer.from('aaa') });

  // 257 MiB in runs, and then one sequence whose offset is 2^28 + 4.
  const runs = Buffer.alloc(4 * 8 * 257, hex('020010 00'));
  const frame = Buffer.concat([header, runs, hex('550000 00 01 54 00 1c 00 04000010')]);
  const decoder = await CODECS.get('zstd')();
  await expect(decoder.decode(Rope.of(frame), () => {}, new Job())).rejects.toThrow(
    'cannot decode the compressed data: it needs a window of more than 256 MiB',
  );
});

test('a frame that needs a dictionary says so', async () => {
  const { error } = await decode('zstd', hex('28b52ffd 21 07 01 090000 61'));
  expect(error).toBe('cannot decode the compressed data: it needs dictionary 7');
});

test('a gzip header may have every optional field', async () => {
  // By Python's zlib: an extra field, a name, a comment and the header's CRC.
  const member = hex('1f8b081e0000000000030400414200006e0063001e14 cb48cdc9c90700 86a6103605000000');
  await expectDecodes('gzip', member, Buffer.from('hello'));
  member[14] ^= 1;
  expect((await decode('gzip', member)).error).toContain('the CRC of the header is wrong');
});

test('DEFLATE gives all that comes before its damage', async () => {
  const content = mixedBytes(200_000);
  const unfinished = deflateRawSync(content, { finishFlush: constants.Z_SYNC_FLUSH });
  const badBlock = await decode('deflate', Buffer.concat([unfinished, hex('07'), JUNK]));
  expect([badBlock.error, badBlock.output.equals(content)]).toEqual([
    expect.stringContaining('block type'),
    true,
  ]);
  const badSum = await decode('zlib', deflateSync(content).fill(0, deflateSync(content).length - 4));
  expect([badSum.error, badSum.output.equals(content)]).toEqual([
    expect.stringContaining('data check'),
    true,
  ]);
});

test('the RISC-V filter of xz is undone', async () => {
  // Two JALs, a pair with AUIPC, an AUIPC that looks like a converted pair, and two that are left alone. By xz 5.8.
  const code = hex('eff0dff3ef12a47b010017e5ffff130585ba173157a07856341297020000130500001700000001000100');
  const stream = hex(`fd377a585a0000016922de3603010b040010000021010c000a10eeba010029ef00079eef2213df01
    0017315150ffffebb2175a341273058a67970200001305000017000000010001000000009b38006f
    0001422a7a5172399042990d010000000001595a`);
  await expectDecodes('xz', stream, code);
});
