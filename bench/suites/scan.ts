import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import * as bench from '../harness.js';
import type { CommandLine, Suite } from '../harness.js';
import { GIB, inputFile, MIB, randomFile } from '../inputs.js';

const IMAGE_SIZE = 64 * MIB;
const PARTS = 10;

/** Ten parts, evenly spread among random bytes. */
function imageFile(): string {
  return inputFile('ten-parts', IMAGE_SIZE, function* () {
    const program = readFileSync('/bin/bash');
    const parts = [
      ...['gzip', 'xz', 'zstd', 'bzip2'].map((tool) =>
        execFileSync(tool, { input: program, maxBuffer: GIB }),
      ),
      deflateSync(program),
      program,
      ...['png', 'jpeg', 'dtb', 'squashfs'].map((name) => readFileSync(`test/samples/templates/${name}.bin`)),
    ];
    const image = readFileSync(randomFile(IMAGE_SIZE));
    parts.forEach((part, index) => image.set(part, 6 * MIB * index + 1001));
    yield image;
  });
}

function countFinds([program, ...args]: CommandLine): number {
  const lines = execFileSync('sh', ['-c', '"$@" || test $? = 1', 'sh', program, ...args], {
    env: bench.ENVIRONMENT,
  });
  return String(lines).split('\n').length - 1;
}

export const suite: Suite = {
  title: 'Scanning',
  needs: ['binwalk', 'gzip', 'xz', 'zstd', 'bzip2', '/usr/bin/time'],
  run(report) {
    const [image, random] = [imageFile(), randomFile(GIB)];
    const [scanImage, scanRandom] = [bench.hexink('scan', image), bench.hexink('scan', random)];
    const [ours, binwalk] = bench.timeInTurns([scanImage, ['binwalk', image]], 3);
    report(bench.timeRatio('scan of a 64 MiB image with ten parts', ours, 'binwalk', binwalk, 0.05));
    const [scanning, start, cat] = bench.timeInTurns([scanRandom, bench.NODE_START, ['cat', random]]);
    report(
      bench.timeRatio('scan of 1 GiB of random bytes', scanning, "Node's start and cat", start + cat, 3),
    );
    for (const [name, command, finds] of [
      ['the image', scanImage, PARTS],
      ['random bytes', scanRandom, 0],
    ] as const) {
      const measure = `scan of ${name}`;
      report({
        measure,
        detail: '',
        value: countFinds(command),
        unit: 'finds',
        atLeast: finds,
        atMost: finds,
      });
      report(bench.memoryFigure(`${measure}: peak memory`, bench.peakMemory(command), 200));
    }
  },
};
