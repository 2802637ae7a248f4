import fc from 'fast-check';
import { gzipSync, deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { algorithmNamed, ALGORITHMS } from '../../../source/engine/checksums/algorithms.js';
import { createChecksum } from '../../../source/engine/checksums/checksum.js';
import { CRC_MODELS, crcContinuation } from '../../../source/engine/checksums/crc.js';
import { seededBytes } from '../../support/scratch.js';

function digest(name: string, ...parts: Uint8Array[]) {
  const checksum = createChecksum(algorithmNamed(name));
  for (const part of parts) checksum.update(part);
  return checksum.digest().toString('hex');
}

test.each([
  ['CRC-32', 'cbf43926'],
  ['crc32c', 'e3069283'],
  ['crc16', 'bb3d'],
  ['crc16-ccitt', '29b1'],
  ['crc16-kermit', '2189'],
  ['CRC-16/MODBUS', '4b37'],
  ['crc16-usb', 'b4c8'],
  ['CRC-16/X-25', '906e'],
  ['crc16-xmodem', '31c3'],
  ['CRC-8/SMBUS', 'f4'],
  ['CRC-16/UMTS', 'fee8'],
  ['CRC-32/BZIP2', 'fc891918'],
  // That of CRC-32/CKSUM, without its final inversion.
  ['crc32-ogg', '89a1897f'],
  ['CRC-64/XZ', '995dc9bbdf1939fa'],
  ['crc64', '995dc9bbdf1939fa'],
  ['xxHash32', '937bad67'],
  ['xxHash64', '8cb841db40e6ae83'],
  ['Adler-32', '091e01de'],
  ['sum', '00000000000001dd'],
  ['sum8', 'dd'],
  ['sum16', '01dd'],
  ['sum32', '000001dd'],
  ['bsd-sum8', 'c0'],
  ['bsd-sum16', 'd16f'],
  ['bsd-sum32', 'd100006f'],
  ['xor8', '31'],
  ['md5', '25f9e794323b453885f5181f1b624d0b'],
  ['SHA-1', 'f7c3bc1d808e04732adf679965ccc34ca7ae3441'],
])('%s has its catalogued check value', (name, expected) => {
  expect(digest(name, Buffer.from('123456789'))).toBe(expected);
});

test('where the bytes are cut makes no difference', () => {
  const parts = fc.array(fc.uint8Array({ maxLength: 30 }));
  fc.assert(
    fc.property(fc.constantFrom(...ALGORITHMS), parts, (name, parts) => {
      expect(digest(name, ...parts)).toBe(digest(name, Buffer.concat(parts)));
    }),
  );
});

test.each([seededBytes(100_001), Buffer.alloc(100_001, 0xff)])('the trailers of zlib agree (%#)', (bytes) => {
  expect(digest('adler32', bytes)).toBe(deflateSync(bytes).subarray(-4).toString('hex'));
  expect(crcContinuation(CRC_MODELS.crc32)(bytes, 0)).toBe(gzipSync(bytes).subarray(-8).readUInt32LE());
});

test('an unknown name suggests the nearest', () => {
  expect(() => algorithmNamed('sha265')).toThrow('did you mean "sha256"');
});
