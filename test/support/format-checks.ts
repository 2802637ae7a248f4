// What every shipped template is put through.
import fc from 'fast-check';
import { expect } from 'vitest';
import { Job } from '../../source/engine/base/job.js';
import { Rope } from '../../source/engine/document/rope.js';
import { leafMarks } from '../../source/engine/templates/marks.js';
import { FieldTree } from '../../source/engine/templates/tree.js';
import { makeFileWith } from './format-files.js';
import { testNeeding } from './scratch.js';
import { library, report, reportOfFile } from './templates.js';

export const groups = (text: string, pattern: RegExp) =>
  Array.from(text.matchAll(pattern), (match) => match[1]);
export const numbers = (text: string, pattern: RegExp, radix = 10) =>
  groups(text, pattern).map((digits) => parseInt(digits, radix));
export const number = (text: string, label: string) => Number(new RegExp(`${label}\\s*(\\w+)`).exec(text)[1]);
export const labels = (array) => array.fields.map(({ meaning }) => meaning);

/** Cuts the file short, or overwrites bytes of its fields: there must be a report all the same. */
async function damage(template, bytes: Buffer, intact) {
  const offsets = [...new Set(Object.values(intact.all).map(({ offset }) => offset))];
  const place = fc.tuple(fc.constantFrom(...offsets), fc.nat(3)).map(([offset, extra]) => offset + extra);
  const patch = fc.oneof(
    fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255]),
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
  );
  const harm = fc.record({
    end: fc.option(place, { freq: 2 }),
    patches: fc.array(fc.tuple(place, patch), { maxLength: 4 }),
  });
  const survives = async ({ end, patches }) => {
    const copy = Buffer.from(bytes.subarray(0, end ?? bytes.length));
    for (const [offset, data] of patches) if (offset + data.length <= copy.length) copy.set(data, offset);
    const tree = new FieldTree(template, Rope.of(copy));
    const { all } = await report(tree);
    expect(
      Object.values(all).filter(
        ({ offset, size, within }) => !(size >= 0 && (within || offset + size <= copy.length)),
      ),
    ).toEqual([]);
    const range = { start: 0n, end: 600n };
    for await (const mark of leafMarks(tree, range, new Job()))
      expect(mark.range.start < range.end).toBe(true);
  };
  await fc.assert(fc.asyncProperty(harm, survives), { numRuns: 12 });
}

/**
 * `name` starts with that of the template, and `script` leaves `file` in its folder. `compare` is given the report,
 * and a shell in that folder with which to ask an independent reader.
 */
export function testFormat(name: string, needs: string[], script: string, compare) {
  testNeeding(...needs)(
    `${name}: parses, agrees with an independent reader, and survives damage`,
    async () => {
      const entry = library.get(name.split(' ')[0]);
      const { bytes, shell } = makeFileWith(script);
      const parsed = await (entry.heading.signature
        ? reportOfFile(bytes)
        : report(new FieldTree(entry.template, Rope.of(bytes))));
      expect([parsed.template, parsed.error, parsed.all.trailing_data]).toEqual([
        entry.name,
        undefined,
        undefined,
      ]);
      await compare(parsed, shell);
      await damage(entry.template, bytes, parsed);
    },
  );
}
