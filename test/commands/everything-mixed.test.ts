// Every kind of edit, save and recovery in one run, over two tabs, against plain arrays.
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { safetyOf } from '../../source/commands/storage/state.js';
import { selectedContent } from '../../source/engine/document/selection.js';
import { thisOwner } from '../../source/engine/storage/state-folder/owner.js';
import { DEAD_OWNER, onScreen } from '../support/on-screen.js';
import { privateState } from '../support/safety.js';
import { scratchFolder, seededBytes } from '../support/scratch.js';

const LARGEST = 1 << 20;

/** A tab as whole copies of its states. `saved` is one of them, or none that undo can reach. */
class Twin {
  states: Buffer[];
  at = 0;
  saved: Buffer;

  constructor(public path: string) {
    this.states = [(this.saved = fs.readFileSync(path))];
  }

  get bytes() {
    return this.states[this.at]!;
  }

  become(bytes: Buffer) {
    this.states.splice(++this.at, Infinity, bytes);
  }
}

interface World {
  session: Awaited<ReturnType<typeof onScreen>>;
  twins: Twin[];
  twin: Twin;
  clipboard?: Buffer;
  /** A number below `limit`. */
  pick: (limit: number) => number;
  newPath: () => string;
  stateFiles: () => string[];
}

/** Few values, so that a search has hits, and zeros among them. */
const someBytes = (length: number, seed: number) =>
  Buffer.from(seededBytes(length, seed).map((byte) => byte & 0x83));

const spliced = (bytes: Buffer, offset: number, removed: number, data: Buffer = Buffer.alloc(0)) =>
  Buffer.concat([bytes.subarray(0, offset), data, bytes.subarray(offset + removed)]);

/** Selects a span or a rectangle, and returns the offsets in it. */
async function select({ session, twin, pick }: World) {
  const start = pick(twin.bytes.length);
  const room = twin.bytes.length - start;
  const stride = 2 + pick([6, 40, 5000][pick(3)]!);
  if (room < stride || pick(2)) {
    const length = 1 + pick(pick(2) ? room : Math.min(room, 20));
    await session.run(`select ${start}:${length}`);
    return Array.from({ length }, (_, index) => start + index);
  }
  const [columns, rows] = [1 + pick(stride), 1 + pick(Math.floor(room / stride))];
  await session.run(`select-block ${start} ${columns} ${rows} --stride ${stride}`);
  return Array.from(
    { length: columns * rows },
    (_, index) => start + Math.floor(index / columns) * stride + (index % columns),
  );
}

async function modify(world: World, line: string, value: (old: number, offset: number) => number) {
  const offsets = await select(world);
  await world.session.run(line);
  const bytes = Buffer.from(world.twin.bytes);
  for (const offset of offsets) bytes[offset] = value(bytes[offset]!, offset);
  world.twin.become(bytes);
}

async function put({ session, twin, pick }: World, line: string, data: Buffer, inserts: boolean) {
  if (data.length === 0 || twin.bytes.length + data.length > LARGEST) return;
  const offset = pick(4) ? pick(twin.bytes.length + 1) : twin.bytes.length;
  await session.run('select-none', `goto ${offset}`, line);
  twin.become(spliced(twin.bytes, offset, inserts ? 0 : data.length, data));
}

async function travel({ session, twin, pick }: World, line: 'undo' | 'redo') {
  const step = line === 'undo' ? -1 : 1;
  for (let count = 1 + pick(5); count > 0 && twin.states[twin.at + step]; count--, twin.at += step)
    await session.run(line);
}

async function save({ session, twin }: World, path?: string) {
  await session.run(path ? `save ${path} --force` : 'save');
  [twin.path, twin.saved] = [path ?? twin.path, twin.bytes];
}

const ON_A_SELECTION: Record<string, (world: World) => Promise<void>> = {
  fill: (world) => modify(world, 'fill 81', () => 0x81),
  op: (world) => modify(world, 'op xor 0x82', (old) => old ^ 0x82),
  async random(world) {
    const offsets = await select(world);
    await world.session.run(`fill ${world.pick(2) ? 'random' : 'random-fast'} --seed ${world.pick(99)}`);
    const [bytes, drawn] = [Buffer.from(world.twin.bytes), await world.session.bytes()];
    for (const offset of offsets) bytes[offset] = drawn[offset]!;
    world.twin.become(bytes);
  },
  async delete(world) {
    const offsets = new Set(await select(world));
    await world.session.run('delete');
    world.twin.become(Buffer.from(world.twin.bytes.filter((_, offset) => !offsets.has(offset))));
  },
  async copy(world) {
    const { bytes } = world.twin;
    world.clipboard = Buffer.from((await select(world)).map((offset) => bytes[offset]!));
    await world.session.run('copy');
    // Only a large copy stays a view of its file, so half of these are made to pass for one.
    const { editor } = world.session;
    if (world.pick(2))
      editor.clipboard = selectedContent(editor.view.document.content, editor.view.selection!);
  },
};

const ANYWHERE: Record<string, (world: World) => Promise<void>> = {
  async type(world) {
    const [data, inserts] = [someBytes(1 + world.pick(9), world.pick(999)), world.pick(2) === 0];
    await put(world, `${inserts ? 'insert' : 'write'} ${data.toString('hex')}`, data, inserts);
  },
  async paste(world) {
    const inserts = world.pick(2) === 0;
    if (world.clipboard) await put(world, inserts ? 'paste --insert' : 'paste', world.clipboard, inserts);
  },
  insertItself: (world) => put(world, `insert file:${world.twin.path}`, world.twin.saved, true),
  async resize({ session, twin, pick }) {
    const size = pick(Math.min(LARGEST, 2 * twin.bytes.length + 9));
    if (size === twin.bytes.length) return;
    await session.run(`resize ${size}`);
    twin.become(Buffer.concat([twin.bytes], size));
  },
  async replaceAll({ session, twin, pick }) {
    const [from, to] = [someBytes(2 + pick(2), pick(999)), someBytes(1 + pick(4), pick(999))];
    const parts = twin.bytes.toString('latin1').split(from.toString('latin1'));
    if (parts.length === 1 || from.equals(to)) return;
    await session.run('select-none', 'goto 0', `replace-all ${from.toString('hex')} ${to.toString('hex')}`);
    twin.become(Buffer.from(parts.join(to.toString('latin1')), 'latin1'));
  },
  undo: (world) => travel(world, 'undo'),
  redo: (world) => travel(world, 'redo'),
  save: (world) => save(world),
  saveAs: (world) => save(world, world.newPath()),
  async saveAsFormer(world) {
    const former = join(world.twin.path, '..', '0.bin');
    if (world.twins.every(({ path }) => path !== former)) await save(world, former);
  },
  async saveWithoutJournal(world) {
    const { session, twin } = world;
    // It ends the history and may take bytes from under other pieces, so the run starts afresh after it.
    for (const other of world.twins.filter((candidate) => candidate !== twin)) {
      await session.run(`open ${other.path}`, 'save', 'reload', `open ${twin.path}`);
      Object.assign(other, new Twin(other.path), { saved: other.bytes, states: [other.bytes] });
    }
    await session.run('save --no-journal');
    Object.assign(twin, { saved: twin.bytes, states: [twin.bytes], at: 0 });
    world.clipboard = undefined;
  },
  async otherTab(world) {
    world.twin = world.twins.find((twin) => twin !== world.twin)!;
    await world.session.run(`open ${world.twin.path}`);
  },
  async reopen({ session, twin }) {
    await session.run('close --force', `open ${twin.path}`);
    Object.assign(twin, new Twin(twin.path));
  },
  async hangUp(world) {
    const documents = world.session.editor.documents.splice(0);
    for (const document of documents) safetyOf(document).log!.finish();
    for (const path of world.stateFiles().filter((name) => name.endsWith('.log')))
      fs.renameSync(path, path.replace(thisOwner(), DEAD_OWNER));
    for (const document of documents) await document.close();
    world.session = await onScreen(world.twins[0]!.path, { recovery: 'recover' });
    await world.session.run(`open ${world.twins[1]!.path}`, `open ${world.twin.path}`);
    for (const twin of world.twins) {
      twin.states = twin.bytes === twin.saved ? [twin.saved] : [twin.saved, twin.bytes];
      twin.at = twin.states.length - 1;
    }
    world.clipboard = undefined;
  },
};

async function expectAsTwins({ session, twins }: World, label: string) {
  for (const twin of twins) {
    const { content, modified } = session.editor.documents.find(({ name }) => name === twin.path)!;
    const found = {
      read: twin.bytes.equals(await content.bytes()),
      shown: twin.bytes.equals(content.peek(0n, twin.bytes.length).bytes),
      onDisk: twin.saved.equals(fs.readFileSync(twin.path)),
      modified,
    };
    expect(found, label).toEqual({
      read: true,
      shown: true,
      onDisk: true,
      modified: twin.bytes !== twin.saved,
    });
  }
}

const OFTEN = ['save', 'save', 'undo', 'undo', 'copy', 'paste', 'paste', 'otherTab'];
const ACTION = fc.constantFrom(...Object.keys(ON_A_SELECTION), ...Object.keys(ANYWHERE), ...OFTEN);

test.each([
  { size: 40, runs: 8 },
  { size: 9000, runs: 8 },
  { size: 300_000, runs: 2 },
])(
  'edits, saves and recoveries of $size bytes agree with plain arrays',
  async ({ size, runs }) => {
    const actions = fc.array(ACTION, { minLength: 50, maxLength: 50 });
    const property = fc.asyncProperty(actions, fc.nat(), async (names, seed) => {
      const [folder, stateFiles, dice] = [scratchFolder(), privateState(), seededBytes(1 << 14, seed)];
      let [rolled, files] = [0, 0];
      const pick = (limit: number) => dice.readUInt32LE(4 * rolled++) % limit;
      /** A file with a second name is saved in place whatever the edits. */
      const newPath = (exists = pick(2) === 0) => {
        const path = join(folder, `${files++}.bin`);
        if (exists) fs.writeFileSync(path, someBytes(size, seed + files));
        if (exists && pick(2)) fs.linkSync(path, `${path}.link`);
        return path;
      };
      const twins = [new Twin(newPath(true)), new Twin(newPath(true))];
      const session = await onScreen(twins[1]!.path);
      await session.run(`open ${twins[0]!.path}`);
      const world: World = { session, twins, twin: twins[0]!, pick, newPath, stateFiles };
      for (const [index, name] of names.entries()) {
        await (ANYWHERE[name] ?? (world.twin.bytes.length > 0 ? ON_A_SELECTION[name] : undefined))?.(world);
        await expectAsTwins(world, `${name}, step ${index}`);
      }
      for (const document of world.session.editor.documents.splice(0)) await document.close();
      expect(stateFiles()).toEqual([]);
      for (const link of fs.readdirSync(folder).filter((name) => !name.endsWith('.bin')))
        expect(fs.statSync(join(folder, link)).nlink, link).toBe(2);
    });
    await fc.assert(property, { numRuns: runs, endOnFailure: true });
  },
  600_000,
);
