import { hexink, memoryFigure, peakMemory, type CommandLine, type Suite } from '../harness.js';
import { MIB, randomFile } from '../inputs.js';

export const suite: Suite = {
  title: 'Streams',
  needs: ['/usr/bin/time'],
  run(report) {
    const random = randomFile(256 * MIB);
    const filter: CommandLine = ['sh', '-c', 'cat "$0" | "$@"', random, ...hexink('-', '--batch', '-o', '-')];
    report(memoryFigure('Peak memory as a filter on 256 MiB', peakMemory(filter), 150));
  },
};
