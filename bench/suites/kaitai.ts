import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  FOLDER,
  hexink,
  median,
  NODE_START,
  timeInTurns,
  timeOnce,
  timeRatio,
  type Figure,
  type Suite,
} from '../harness.js';
import { GIB, MIB, randomFile, sparseFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

const ROUNDS = 21;
const OWN_TEMPLATES = 200;
const RIGHT = '\x1bOC';

const MESSAGES_AS_KSY = `meta: { id: messages, endian: le }
seq:
  - { id: messages, type: message, repeat: eos }
types:
  message:
    seq:
      - { id: kind, type: u1, enum: kinds }
      - { id: length, type: u1 }
      - { id: stamp, type: u4, if: length > 100 }
      - id: body
        size: 8 + length % 16
        type: { switch-on: length % 2, cases: { 0: point } }
    instances:
      weight: { value: length * 3 + 1 }
  point:
    seq:
      - { id: x, type: s2 }
      - { id: y, type: s2 }
      - { id: rest, size-eos: true }
enums:
  kinds: { 0: idle, 1: move, 2: stop }
`;

const MESSAGES_AS_JSON = {
  TemplateName: 'messages',
  Data: { Fields: [{ name: 'messages', type: 'message', repeat: 'toEnd' }] },
  CustomTypes: [
    {
      TypeName: 'message',
      Fields: [
        { name: 'kind', type: 'u8', enum: { 0: 'idle', 1: 'move', 2: 'stop' } },
        { name: 'length', type: 'u8' },
        { name: 'stamp', type: 'u32', if: 'length > 100' },
        { name: 'body', size: '8 + length % 16', type: { switch: 'length % 2', cases: { 0: 'point' } } },
        { name: 'weight', value: 'length * 3 + 1' },
      ],
    },
    {
      TypeName: 'point',
      Fields: [
        { name: 'x', type: 'i16' },
        { name: 'y', type: 'i16' },
        { name: 'rest', type: 'bytes' },
      ],
    },
  ],
};

const RECORDS = `meta: { id: records, endian: le }
seq:
  - { id: records, type: record, repeat: eos }
types:
  record:
    seq:
      - { id: stamp, type: u8 }
      - { id: reading, type: f4 }
      - { id: state, type: b4 }
      - { id: channel, type: b28 }
`;

function written(name: string, text: string, folder: string = FOLDER): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function bothLanguages(): Figure {
  const parse = (template: string): ReturnType<typeof hexink> =>
    hexink('parse', '--json', randomFile(4 * MIB), '-t', template);
  const [ksy, json] = timeInTurns([
    parse(written('messages.ksy', MESSAGES_AS_KSY)),
    parse(written('messages.json', JSON.stringify(MESSAGES_AS_JSON))),
  ]);
  return timeRatio('parse --json of 200,000 messages described in .ksy', ksy, 'in JSON', json, 1.5);
}

async function firstStructure(): Promise<Figure> {
  const command = hexink('--read-only', sparseFile(10 * GIB), '-t', written('records.ksy', RECORDS));
  const [ours, node]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    const run = new PtyRun(command);
    ours.push((await run.arrivalOf(/channel/)) - run.startedAt);
    await run.end();
    node.push(timeOnce(NODE_START));
  }
  return timeRatio(
    'First screen of structure, for 10 GiB of records in .ksy',
    median(ours),
    "Node's start-up",
    median(node),
    4,
  );
}

/** Milliseconds to the answer to the first key. */
async function timeStart(config: string, waitsForRecognition: boolean = false): Promise<number> {
  const run = new PtyRun(hexink(process.execPath), { XDG_CONFIG_HOME: config, XDG_CACHE_HOME: config });
  await run.arrivalOf(waitsForRecognition ? /shows its structure/ : /Quit/);
  run.send(RIGHT);
  const key = await run.arrivalOf(/./s);
  await run.end();
  return key - run.startedAt;
}

async function startWithOwnTemplates(report: (figure: Figure) => void): Promise<void> {
  const [full, empty] = [mkdtempSync(join(FOLDER, 'config-')), mkdtempSync(join(FOLDER, 'config-'))];
  const folder = join(full, 'hexink', 'templates');
  mkdirSync(folder, { recursive: true });
  for (let number = 0; number < OWN_TEMPLATES; number++)
    written(
      `format${number}.ksy`,
      MESSAGES_AS_KSY.replace('seq:\n', `seq:\n  - { id: magic, contents: MAGIC${number} }\n`),
      folder,
    );
  for (const when of ['before', 'once']) {
    const [many, none]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      many.push(await timeStart(full));
      none.push(await timeStart(empty));
    }
    const measure = `Start to first key answered, with 200 .ksy files, ${when} their signatures are kept`;
    report(timeRatio(measure, median(many), 'with none', median(none), 1.1));
    await timeStart(full, true);
  }
  for (const config of [full, empty]) rmSync(config, { recursive: true });
}

export const suite: Suite = {
  title: 'Kaitai Struct',
  needs: [],
  async run(report) {
    report(bothLanguages());
    report(await firstStructure());
    await startWithOwnTemplates(report);
  },
};
