import { addStore } from '../../source/commands/storage/open-document.js';
import type { Editor } from '../../source/commands/core/editor.js';
import { Generation } from '../../source/engine/document/generation.js';
import { saveInPlace } from '../../source/engine/storage/save/in-place.js';
import { ReadAhead } from '../../source/engine/storage/ssh/read-ahead.js';
import type { Store } from '../../source/engine/storage/stores/store.js';

/** A link that answers in order, by the timers, which a test can fake. While `isStalled` it holds its replies back. */
export class Link {
  readonly fetches: { offset: number; length: number }[] = [];
  onTheirWay = 0;
  mostOnTheirWay = 0;
  isStalled = false;
  private readonly held: (() => void)[] = [];
  private freeAt = 0;

  constructor(
    public data: Buffer,
    private readonly roundTripMs = 0,
    private readonly bytesPerSecond = Infinity,
  ) {}

  get fetched() {
    return this.fetches.reduce((sum, { length }) => sum + length, 0);
  }

  readonly fetch = async (offset: bigint, target: Uint8Array) => {
    const { length } = target;
    const bytes = Buffer.from(this.data.subarray(Number(offset), Number(offset) + length));
    this.fetches.push({ offset: Number(offset), length });
    this.mostOnTheirWay = Math.max(this.mostOnTheirWay, (this.onTheirWay += length));
    this.freeAt = Math.max(this.freeAt, Date.now()) + (1000 * length) / this.bytesPerSecond;
    if (this.isStalled) await new Promise<void>((resolve) => this.held.push(resolve));
    else if (this.roundTripMs > 0)
      await new Promise((resolve) => setTimeout(resolve, this.freeAt - Date.now() + this.roundTripMs));
    this.onTheirWay -= length;
    return bytes.copy(target);
  };

  resume() {
    this.isStalled = false;
    for (const reply of this.held.splice(0)) reply();
  }
}

/** Opens a link's data in a new tab, as a remote file is: slow, behind a `ReadAhead`, and saved in place. */
export function openOver(link: Link, editor: Editor) {
  const size = () => BigInt(link.data.length);
  const readAhead = new ReadAhead(link.fetch, size);
  const target = {
    name: 'far',
    slow: true,
    currentSize: size,
    read: async (offset: bigint, bytes: Uint8Array) => void (await readAhead.read(offset, bytes)),
    detectOutsideChange: async () => void (await link.fetch(0n, new Uint8Array())),
    resize: (length: bigint) => void (link.data = Buffer.concat([link.data], Number(length))),
    write(offset: bigint, bytes: Uint8Array) {
      if (Number(offset) + bytes.length > link.data.length) target.resize(offset + BigInt(bytes.length));
      link.data.set(bytes, Number(offset));
      readAhead.forget();
    },
    sync() {},
  };
  const store = {
    name: 'far',
    source: new Generation(target, size()),
    async save(content, options, job) {
      store.source = await saveInPlace(target, store.source as Generation, content, options, job);
    },
  } as Store & { source: unknown };
  return addStore(editor, store);
}
