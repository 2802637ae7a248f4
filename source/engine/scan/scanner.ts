import { Cancelled, HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import { max, type Range } from '../base/range.js';
import { DecodingBudget } from '../compression/limits.js';
import type { Rope } from '../document/rope.js';
import { Skipped } from '../search/window-reader.js';
import type { TemplateLibrary } from '../templates/library.js';
import { MarkFinder } from './candidates.js';
import { confirmStream } from './confirm-stream.js';
import { confirmTemplate } from './confirm-template.js';
import type { Find } from './find.js';
import { formatsOf } from './formats.js';
import { SignatureTester } from '../templates/recognise.js';

export interface ScanOptions {
  readonly depth?: number;
  readonly starts?: Range;
  warn(message: string): void;
}

export async function scan(
  content: Rope,
  library: TemplateLibrary,
  options: ScanOptions,
  job: Job,
  onFind: (find: Find) => MaybePromise<void | 'stop'>,
): Promise<void> {
  const formats = await formatsOf(library, job, options.warn);
  const budget = new DecodingBudget(content.size);
  const remaining = { ...(options.starts ?? { start: 0n, end: content.size }) };
  const open: Find[] = [];
  const holds = new Map<Find, readonly Range[]>();
  for await (const { base, keys } of new MarkFinder(formats).pass(content, remaining, job, new Skipped())) {
    const tester = new SignatureTester(content, base);
    for (const key of keys) {
      const format = formats[key % formats.length]!;
      const offset = base + BigInt(Math.floor(key / formats.length));
      if (offset < remaining.start) continue;
      while (open.length > 0 && open.at(-1)!.offset + open.at(-1)!.size <= offset) open.pop();
      const outer = open.at(-1);
      const held =
        outer &&
        holds
          .get(outer)!
          .find(({ start, end }) => start <= offset - outer.offset && offset - outer.offset < end);
      if (outer && !held) continue;
      const end = outer ? outer.offset + held!.end : content.size;
      if (!(await tester.test(format, job, offset, end))) continue;
      const { name, packing, template } = format;
      try {
        const confirmed = packing
          ? await confirmStream(
              packing,
              content.slice(offset, end),
              budget.counting(() => {}),
              job,
            )
          : await confirmTemplate(template!, content.slice(0n, end), offset, job, budget);
        if (!confirmed) continue;
        const { size, description } = confirmed;
        const find = { offset, size, description, format: name, packing, template, content, within: [] };
        open.push(find);
        holds.set(find, confirmed.holds === 'anything' ? [{ start: 0n, end: size }] : confirmed.holds);
        remaining.start = offset + (holds.get(find)!.length > 0 ? 1n : size);
      } catch (error) {
        if (error instanceof Cancelled || !(error instanceof HexinkError)) throw error;
        continue;
      }
      if ((await onFind(open.at(-1)!)) === 'stop') return;
    }
  }
}

/** How far before an offset a find that holds it is looked for. */
export const LOOK_BACK = 256n << 20n;

/** The finds that hold an offset, outermost first. */
export async function findsAround(
  content: Rope,
  library: TemplateLibrary,
  offset: bigint,
  job: Job,
): Promise<Find[]> {
  const around: Find[] = [];
  const starts = { start: max(0n, offset - LOOK_BACK), end: offset + 1n };
  await scan(content, library, { starts, warn: () => {} }, job, (find) => {
    if (offset < find.offset + find.size) around.push(find);
  });
  return around;
}
