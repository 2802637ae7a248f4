import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { hexink, memoryFigure, peakMemory, timeInTurns, timeRatio, type Suite } from '../harness.js';
import { executablesFile, GIB, inputFile, MIB, randomFile } from '../inputs.js';

interface Edit {
  readonly at: number;
  readonly removed: number;
  /** Makes the new bytes from those that are removed. */
  readonly insert: (removed: Buffer) => Uint8Array;
}

/** A copy of a file with these edits, which add `growth` bytes in all. */
function editedFile(name: string, original: string, edits: readonly Edit[], growth: number): string {
  const { size } = statSync(original);
  return inputFile(name, size + growth, function* () {
    const descriptor = openSync(original, 'r');
    const next = (length: number): Buffer => {
      const bytes = Buffer.alloc(length);
      readSync(descriptor, bytes);
      return bytes;
    };
    let done = 0;
    for (const { at, removed, insert } of [
      ...edits,
      { at: size, removed: 0, insert: (none: Buffer) => none },
    ]) {
      for (; done < at; done = Math.min(done + MIB, at)) yield next(Math.min(MIB, at - done));
      yield insert(next(removed));
      done += removed;
    }
    closeSync(descriptor);
  });
}

function withChangedBytes(original: string): string {
  const flip = (bytes: Buffer): Uint8Array => bytes.map((byte) => ~byte);
  const edits = Array.from({ length: 10 }, (_, index) => ({
    at: 12_345 + index * 100_000_007,
    removed: 1,
    insert: flip,
  }));
  return editedFile('changed', original, edits, 0);
}

/** Insertions and deletions by turns, of 1 byte to 64 KiB. */
const SHIFTS = Array.from(
  { length: 100 },
  (_, index) => (index % 2 ? -1 : 1) * Math.ceil(1.118 ** ((index * 37) % 100)),
);

function withShifts(name: string, original: string): string {
  const edits = SHIFTS.map((shift, index) => ({
    at: 54_321 + index * 10_000_019,
    removed: Math.max(0, -shift),
    insert: () =>
      Uint8Array.from({ length: Math.max(0, shift) }, (_, at) => Math.imul(at + 1, at + 0x9e3779b1) >>> 24),
  }));
  return editedFile(
    name,
    original,
    edits,
    SHIFTS.reduce((sum, shift) => sum + shift),
  );
}

/** How many of the differences that hexink lists are not the edit that was made there. */
function wrongShifts(a: string, b: string): number {
  const [program, ...args] = hexink('diff', a, b, '--json');
  const { stdout } = spawnSync(program, args, { maxBuffer: GIB });
  const found = JSON.parse(String(stdout)) as { aLength: number; bLength: number }[];
  const right = found.filter(
    ({ aLength, bLength }, index) => aLength * bLength === 0 && bLength - aLength === SHIFTS[index],
  );
  return Math.max(found.length, SHIFTS.length) - right.length;
}

export const suite: Suite = {
  title: 'Diff and hash, on 1 GiB',
  needs: ['cmp', 'openssl', '/usr/bin/time'],
  run(report) {
    const original = randomFile(GIB);
    const [changed, shifted] = [withChangedBytes(original), withShifts('shifted', original)];
    const programs = executablesFile(GIB);
    const shiftedPrograms = withShifts('shifted-executables', programs);
    // Writing to /dev/null, cmp stops at the first difference.
    const [cmp, ofChanged, ofShifted, ofPrograms] = timeInTurns([
      ['sh', '-c', 'cmp -l "$0" "$1" | cat', original, changed],
      hexink('diff', original, changed),
      hexink('diff', original, shifted),
      hexink('diff', programs, shiftedPrograms),
    ]);
    report(timeRatio('diff, 10 changed bytes', ofChanged, 'cmp -l', cmp, 1.5));
    for (const [what, a, b, time] of [
      ['random bytes', original, shifted, ofShifted],
      ['executables', programs, shiftedPrograms, ofPrograms],
    ] as const) {
      const measure = `diff, 100 insertions and deletions in ${what}`;
      report(timeRatio(measure, time, 'with 10 changed bytes', ofChanged, 3));
      report({ measure: `${measure}: not exact`, detail: '', value: wrongShifts(a, b), unit: '', atMost: 0 });
    }

    const unrelated = hexink('diff', original, randomFile(GIB, 1));
    const [small, large] = timeInTurns(
      [hexink('diff', randomFile(100 * MIB), randomFile(100 * MIB, 1)), unrelated],
      3,
    );
    report(timeRatio('diff of unrelated files, 10.24 times the bytes', large, 'on 100 MiB', small, 10.24));

    const hash = hexink('hash', original);
    const [ours, openssl] = timeInTurns([hash, ['openssl', 'dgst', '-sha256', original]]);
    report(timeRatio('hash, SHA-256', ours, 'openssl dgst', openssl, 1.2));

    const runs = [
      hexink('diff', original, shifted),
      hexink('diff', programs, shiftedPrograms),
      unrelated,
      hash,
    ];
    report(memoryFigure('Peak memory of these', Math.max(...runs.map(peakMemory)), 200));
  },
};
