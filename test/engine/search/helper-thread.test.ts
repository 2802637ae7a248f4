import { fstatSync, truncateSync } from 'node:fs';
import * as os from 'node:os';
import * as threads from 'node:worker_threads';
import fc from 'fast-check';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { parsePattern } from '../../../source/commands/search/pattern.js';
import { Cancelled, UnreadableError } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { Rope } from '../../../source/engine/document/rope.js';
import type { HelperTask } from '../../../source/engine/search/helper-task.js';
import type { Query } from '../../../source/engine/search/query.js';
import { findAll, findFirst } from '../../../source/engine/search/search.js';
import { Skipped } from '../../../source/engine/search/window-reader.js';
import { OpenFile } from '../../../source/engine/storage/sources/open-file.js';
import { openStore } from '../../../source/engine/storage/stores/open-store.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';
import { until } from '../../support/until.js';
import { collect } from './support.js';

vi.mock('node:os', async (original) => ({ ...(await original()), availableParallelism: vi.fn(() => 2) }));
vi.mock('node:worker_threads', async (original) => ({ ...(await original()), Worker: vi.fn() }));

const { Worker } = await vi.importActual<typeof threads>('node:worker_threads');
const SIZE = 40_000;
const chunkSize = 8;

/** The helpers of the running test. */
const helpers: { task: HelperTask; hasEnded: boolean }[] = [];

function startWorker(code: string | URL, options?: threads.WorkerOptions) {
  const helper = { task: options!.workerData as HelperTask, hasEnded: false };
  helpers.push(helper);
  return new Worker(code, options).on('exit', () => (helper.hasEnded = true));
}

vi.mocked(threads.Worker).mockImplementation(startWorker);

afterEach(async () => {
  vi.restoreAllMocks();
  await until(() => expect(helpers.filter(({ hasEnded }) => !hasEnded)).toEqual([]));
  helpers.length = 0;
});

/** At each checkpoint it lets the helper run as far ahead as it may, and then calls `meanwhile`. */
class PatientJob extends Job {
  constructor(private readonly meanwhile?: (done: number, ruledOut: number) => unknown) {
    super();
  }

  override async checkpoint(done?: bigint | number) {
    const helper = helpers.at(-1);
    if (helper) {
      const { reached, untaken, verdicts, chunks } = helper.task;
      const at = Atomics.load(reached, 0);
      while (!helper.hasEnded && Atomics.load(untaken, 0) < Math.min(at + verdicts.length, chunks.count))
        await new Promise((resolve) => setTimeout(resolve, 1));
      await this.meanwhile?.(Number(done), (at + verdicts.length) * chunkSize);
    }
    return super.checkpoint();
  }
}

async function opened(bytes: Uint8Array) {
  const path = scratchFile(bytes);
  const store = await openStore(path);
  onTestFinished(() => store.close?.());
  return { path, store, content: Rope.over(store.source) };
}

const queryFor = (text: string, more: Partial<Query> = {}): Query => ({
  pattern: parsePattern(text),
  range: { start: 0n, end: BigInt(SIZE) },
  step: 1n,
  invert: false,
  backward: false,
  ...more,
});

/** Zeros, with an `x` at each thousandth offset. */
const MARKED = Buffer.alloc(SIZE).map((_, at) => (at % 1000 === 999 ? 0x78 : 0));
const MARKS = Array.from({ length: SIZE / 1000 }, (_, index) => [index * 1000 + 999, 1]);

const findMarks = (content: Rope, job: Job, skipped?: Skipped) =>
  collect(findAll(content, queryFor('text:x'), job, { chunkSize, skipped }));

test('two threads find what one finds', async () => {
  const place = fc.nat(SIZE - 100);
  const word = fc.constantFrom('aaaaa', 'abab', 'ABab', 'a'.repeat(50), 'жа', 'Жа', 'жА', 'Ѷа');
  const cases = fc.record({
    words: fc.array(fc.tuple(place, word), { minLength: 30, maxLength: 120, size: 'max' }),
    edits: fc.array(fc.tuple(place, fc.nat(3), word), { maxLength: 2 }),
    search: fc.constantFrom(
      { pattern: parsePattern('text:aaa') },
      { pattern: parsePattern('61??61') },
      { pattern: parsePattern('text:abab', { ignoreCase: true }) },
      { pattern: parsePattern('text:жа', { ignoreCase: true }) },
      { pattern: parsePattern('u16be:0x6161..0x6162') },
      { pattern: parsePattern('0?0?'), invert: true },
    ),
    trim: fc.tuple(fc.nat(2000), fc.nat(2000)),
    step: fc.constantFrom(1n, 1n, 2n, 3n),
    backward: fc.boolean(),
    chunkSize: fc.constantFrom(3, 4, 7, 8),
    spacing: fc.constantFrom(undefined, 1, 20),
    isPatient: fc.constantFrom(true, true, true, false),
  });
  let searches = 0;
  const property = fc.asyncProperty(cases, async ({ words, edits, search, trim, isPatient, ...options }) => {
    const bytes = Buffer.from(seededBytes(SIZE).map((value) => value & 0x0f));
    for (const [at, text] of words) bytes.write(text, at);
    let { content } = await opened(bytes);
    for (const [at, removed, text] of edits)
      content = content.splice(BigInt(at), BigInt(removed), Rope.of(Buffer.from(text)));
    const range = { start: BigInt(trim[0]), end: content.size - BigInt(trim[1]) };
    const query = queryFor('00', { ...search, range, step: options.step, backward: options.backward });
    const inMemory = Rope.of(await content.bytes());
    const expected = await collect(findAll(inMemory, query, new Job(), { spacing: options.spacing }));
    const job = isPatient ? new PatientJob() : new Job();
    expect(await collect(findAll(content, query, job, options))).toEqual(expected);
    searches++;
  });
  await fc.assert(property, { numRuns: 40, endOnFailure: true });
  expect(helpers.length).toBeGreaterThanOrEqual(searches);
});

test('the search does not read what the helper has ruled out', async () => {
  const bytes = Buffer.alloc(SIZE).map((_, at) => (at % 400 === 0 ? 0x78 : 0));
  const { content } = await opened(bytes);
  const read = vi.spyOn(OpenFile.prototype, 'read');
  expect(await findMarks(content, new PatientJob())).toHaveLength(SIZE / 400);
  expect(read.mock.calls.length).toBeLessThan((0.75 * SIZE) / chunkSize);
});

test('the helper ends, and closes its descriptor, at the first hit and at a cancel', async () => {
  const { content } = await opened(Buffer.alloc(SIZE).fill('x', 20_000).fill('y', 200, 201));
  const query = queryFor('7?', { range: { start: 0n, end: content.size } });
  const cancelled: Job = new PatientJob(() => cancelled.cancel());
  await expect(collect(findAll(content, query, cancelled, { chunkSize }))).rejects.toBeInstanceOf(Cancelled);
  const hit = await findFirst(content, query, new PatientJob(), {
    chunkSize,
    starts: { start: 201n, end: content.size },
  });
  expect(hit).toEqual({ start: 20_000n, end: 20_001n });
  expect(helpers).toHaveLength(2);
  await until(() => expect(helpers.every(({ hasEnded }) => hasEnded)).toBe(true));
  for (const { task } of helpers) expect(() => fstatSync(task.descriptor)).toThrow(/EBADF/);
});

test('bytes that are cut off meanwhile count as skipped, though the helper had seen them', async () => {
  const { path, content } = await opened(MARKED);
  const skipped = new Skipped();
  let size = 0;
  const job = new PatientJob((done, ruledOut) => {
    if (size === 0 && done + 200 < ruledOut) truncateSync(path, (size = done + 100));
  });
  const found = await findMarks(content, job, skipped);
  expect(found).toEqual(MARKS.filter(([at]) => at < size));
  expect(skipped.bytes).toBe(BigInt(SIZE - size));
});

test('a save meanwhile does not hide the hits of the bytes that are being searched', async () => {
  const { store, content } = await opened(MARKED);
  let saving: Promise<void> | undefined;
  const blank = MARKS.reduce((rope, [at]) => rope.splice(BigInt(at), 1n, Rope.of(Buffer.alloc(1))), content);
  const job = new PatientJob(() => (saving ??= store.save!(blank, {}, new Job())));
  expect(await findMarks(content, job)).toEqual(MARKS);
  expect(saving).toBeDefined();
});

test('an unreadable stretch is stepped round', async () => {
  const { content } = await opened(MARKED);
  const hole = { start: 19_990n, end: 20_010n };
  vi.spyOn(OpenFile.prototype, 'read').mockImplementation((offset, target) => {
    if (offset < hole.end && offset + BigInt(target.length) > hole.start)
      throw new UnreadableError(hole, 'bad sector');
    target.set(MARKED.subarray(Number(offset), Number(offset) + target.length));
  });
  const skipped = new Skipped();
  expect(await findMarks(content, new PatientJob(), skipped)).toEqual(MARKS.filter(([at]) => at !== 19_999));
  expect(skipped.first?.reason).toBe('bad sector');
});

const mockOnce = (start: typeof startWorker) => vi.mocked(threads.Worker).mockImplementationOnce(start);

test.each<[string, number, () => unknown]>([
  ['there is one core', 0, () => vi.mocked(os.availableParallelism).mockReturnValueOnce(1)],
  [
    'no thread can start',
    0,
    () =>
      mockOnce(function () {
        throw new Error('EAGAIN');
      }),
  ],
  [
    'the helper cannot read',
    1,
    () =>
      mockOnce(function (code, options) {
        return startWorker(code, { ...options, workerData: { ...options!.workerData, descriptor: 2 ** 30 } });
      }),
  ],
  [
    'the helper takes chunks and never answers',
    1,
    () =>
      mockOnce(function (_, options) {
        Atomics.add((options!.workerData as HelperTask).untaken, 0, 100);
        return startWorker('', options);
      }),
  ],
])('the search is whole if %s', async (_, started, arrange) => {
  const { content } = await opened(MARKED);
  arrange();
  expect(await findMarks(content, new PatientJob())).toEqual(MARKS);
  expect(helpers).toHaveLength(started);
});
