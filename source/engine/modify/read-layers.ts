// Reads through layers that lie on layers, thousands deep, without recursion and without doing work twice.
//
// 1. Plan from the newest layer to the oldest. A layer's input holds only older ones, so by its turn all that
//    is wanted of it is known. Widen each request to whole elements, and merge those that overlap into a task.
// 2. Run the tasks in the opposite order. Each reads the plain parts of its input (older tasks have delivered
//    the rest), transforms them in place, and delivers to those that asked.
import { countBefore } from '../base/binary-search.js';
import { UnreadableError } from '../base/errors.js';
import { andThen, tryCatch, forEachConcurrently, type MaybePromise } from '../base/maybe-promise.js';
import { intersect, lengthOf, max, rangeAt, type Range } from '../base/range.js';
import type { Origin } from '../document/pieces/piece.js';
import type { Rope } from '../document/rope.js';

export interface StackedLayer {
  /** Higher than that of every layer in `input`. */
  readonly serial: number;
  readonly input: Rope;
  /** Moves the ends of a range out to the edges of elements. */
  widen(range: Range): Range;
  /** Turns bytes of the input, over a widened range, into the layer's own. */
  apply(offset: bigint, bytes: Uint8Array): void;
}

/** A place in a buffer that is allocated only when something is put there. */
interface Slot {
  readonly buffer: { readonly length: number; bytes?: Uint8Array };
  readonly index: number;
}

interface Request {
  readonly range: Range;
  readonly slot: Slot;
  /** The task that asked, and the offset in its layer where the bytes belong. Absent for the caller's. */
  readonly asker?: { readonly task: Task; readonly at: bigint };
}

interface Task {
  readonly layer: StackedLayer;
  readonly range: Range;
  readonly requests: readonly Request[];
  readonly slot: Slot;
  /** The stretches of the input that no other layer supplies. */
  readonly plain: Range[];
}

type IsLayer = (origin: Origin) => origin is Origin & StackedLayer;

const shifted = ({ buffer, index }: Slot, distance: bigint): Slot => ({
  buffer,
  index: index + Number(distance),
});

function bytesAt({ buffer, index }: Slot, range: Range): Uint8Array {
  return (buffer.bytes ??= new Uint8Array(buffer.length)).subarray(index, index + Number(lengthOf(range)));
}

/** The layers still to be planned, each with what is wanted of it. */
class PendingLayers {
  private readonly oldestFirst: StackedLayer[] = [];
  private readonly requests = new Map<StackedLayer, Request[]>();

  add(layer: StackedLayer, request: Request): void {
    if (this.requests.get(layer)?.push(request)) return;
    this.requests.set(layer, [request]);
    const place = countBefore(this.oldestFirst, ({ serial }) => serial >= layer.serial);
    this.oldestFirst.splice(place, 0, layer);
  }

  *newestFirst(): Generator<[StackedLayer, Request[]]> {
    for (let layer; (layer = this.oldestFirst.pop());) yield [layer, this.requests.get(layer)!];
  }
}

function tasksFor(layer: StackedLayer, wanted: Request[]): Task[] {
  const groups: { range: Range; requests: Request[] }[] = [];
  for (const request of wanted.sort((a, b) => Number(a.range.start - b.range.start))) {
    const [range, last] = [layer.widen(request.range), groups.at(-1)];
    if (last && range.start < last.range.end) {
      last.range = { start: last.range.start, end: max(last.range.end, range.end) };
      last.requests.push(request);
    } else groups.push({ range, requests: [request] });
  }
  return groups.map(({ range, requests }) => {
    // Usually one request is for the very range, and the work can be done where its answer belongs.
    const exact = requests.length === 1 && lengthOf(requests[0]!.range) === lengthOf(range);
    const slot = exact ? requests[0]!.slot : { buffer: { length: Number(lengthOf(range)) }, index: 0 };
    return { layer, range, requests, slot, plain: [] };
  });
}

function plan(top: StackedLayer, request: Request, isLayer: IsLayer): Task[] {
  const tasks: Task[] = [];
  const pending = new PendingLayers();
  pending.add(top, request);
  for (const [layer, requests] of pending.newestFirst()) {
    for (const task of tasksFor(layer, requests)) {
      let at = task.range.start;
      for (const { origin, start, length } of layer.input.pieces(task.range)) {
        if (isLayer(origin)) {
          const slot = shifted(task.slot, at - task.range.start);
          pending.add(origin, { range: rangeAt(start, length), slot, asker: { task, at } });
        } else {
          task.plain.push({
            start: task.plain.at(-1)?.end === at ? task.plain.pop()!.start : at,
            end: at + length,
          });
        }
        at += length;
      }
      tasks.push(task);
    }
  }
  return tasks;
}

/** Follows unreadable bytes up through the layers. Each element that holds one is unreadable too. */
function inCallersOffsets(error: UnreadableError, failed: Task): UnreadableError {
  for (let task = failed, { range } = error; ;) {
    const elements = task.layer.widen(range);
    const request = task.requests.find((candidate) => intersect(candidate.range, elements))!;
    if (!request.asker)
      return error.withRange({ start: max(elements.start, request.range.start), end: elements.end });
    const wanted = intersect(request.range, elements)!;
    range = rangeAt(request.asker.at + wanted.start - request.range.start, lengthOf(wanted));
    task = request.asker.task;
  }
}

function run(task: Task): MaybePromise<void> {
  const { layer, range, slot, requests, plain } = task;
  const part = (inner: Range): Uint8Array => bytesAt(shifted(slot, inner.start - range.start), inner);
  const inputRead = tryCatch(
    () => forEachConcurrently(plain, (stretch) => layer.input.read(stretch.start, part(stretch))),
    (error) => {
      throw error instanceof UnreadableError ? inCallersOffsets(error, task) : error;
    },
  );
  return andThen(inputRead, () => {
    layer.apply(range.start, part(range));
    if (slot === requests[0]!.slot) return;
    for (const request of requests) bytesAt(request.slot, request.range).set(part(request.range));
    slot.buffer.bytes = undefined;
  });
}

function runAll(tasks: Task[]): MaybePromise<void> {
  for (let task; (task = tasks.pop());) {
    const result = run(task);
    if (result instanceof Promise) return result.then(() => runAll(tasks));
  }
  return undefined;
}

export function readLayers(
  top: StackedLayer,
  offset: bigint,
  target: Uint8Array,
  isLayer: IsLayer,
): MaybePromise<void> {
  if (target.length === 0) return undefined;
  const slot = { buffer: { length: target.length, bytes: target }, index: 0 };
  return runAll(plan(top, { range: rangeAt(offset, target.length), slot }, isLayer));
}
