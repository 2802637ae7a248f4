import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { rangeAt } from '../../../source/engine/base/range.js';
import { instructionsOver } from '../../../source/engine/code/boundaries.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { compiled, output, programIn } from '../../support/executables.js';
import { listedRecords } from '../../support/listing.js';
import { testNeeding } from '../../support/scratch.js';

const BARE = `volatile int v;
__attribute__((noinline)) int pick(int a) {
  switch (a) { case 0: return v; case 1: v = 3; break; case 2: v = 0x12345678; case 3: v += 9; break; case 4: v ^= 77; }
  return a > 3 ? a - v : v + 1;
}
int _start(int n) { int sum = 0; while (n--) if ((sum += pick(n)) & 8) v = sum; return sum; }`;

async function expectAgreement(path: string, objdump: string) {
  const theirs = [...output(objdump, '-dzw', path).matchAll(/^ *([\da-f]+):\t(.*)$/gm)];
  const [{ program }, bytes] = [await programIn(path), readFileSync(path)];
  const ours = await listedRecords(program, bytes);
  expect(ours.length).toBeGreaterThan(20);
  expect(ours.map(({ address }) => address.toString(16)).join('\n')).toBe(
    theirs.map((line) => line[1]).join('\n'),
  );
  const differing = ours.filter(({ mnemonic, target }, index) => {
    const text = theirs[index][2];
    const isData = /\t\.(word|short|byte|long)/.test(text);
    // objdump works out no address for RISC-V's `auipc` and `mv`.
    const hasTarget = target !== undefined && mnemonic !== 'mv';
    return isData !== (mnemonic === '.byte') || (hasTarget && !text.includes(target.toString(16)));
  });
  expect(differing).toEqual([]);
  const content = Rope.of(bytes);
  for (const { offset, mnemonic, operands } of ours.filter((_, index) => index % 101 === 0)) {
    const found = await instructionsOver(program, content, rangeAt(BigInt(offset), 1), new Job());
    expect(found).toMatchObject([{ offset: BigInt(offset), mnemonic, operands }]);
  }
}

// The C library for armhf mixes Thumb, ARM and literal pools.
for (const target of ['x86_64-linux-gnu', 'aarch64-linux-gnu', 'arm-linux-gnueabihf', 'riscv64-linux-gnu']) {
  testNeeding(`${target}-gcc`)(`boundaries and targets are objdump's in a static program for ${target}`, () =>
    expectAgreement(compiled(`${target}-gcc`, ['-static']), `${target}-objdump`),
  );
}

for (const [target, tools] of [
  ['thumbv6m-none-eabi', 'arm-none-eabi'],
  ['thumbv7em-none-eabi', 'arm-none-eabi'],
  ['armv7a-none-eabi', 'arm-none-eabi'],
  ['i386-linux-gnu', 'x86_64-linux-gnu'],
  ['riscv32-unknown-elf', 'riscv64-linux-gnu'],
  ['mips-linux-gnu', 'mips-linux-gnu'],
  ['powerpc-linux-gnu', 'powerpc-linux-gnu'],
]) {
  testNeeding(
    'clang',
    'ld.lld',
    `${tools}-objdump`,
  )(`and in a bare program for ${target}`, () => {
    const flags = `--target=${target} -w -fno-pic -mno-relax -nostdlib -static -fuse-ld=lld -Wl,-e,_start`;
    return expectAgreement(compiled('clang', flags.split(' '), BARE), `${tools}-objdump`);
  });
}
