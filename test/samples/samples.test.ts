// Every format, on files that are checked in. README.md says how to add one.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { SUBCOMMANDS } from '../../source/cli/all-subcommands.js';
import { readArguments } from '../../source/cli/core/read-arguments.js';
import { Job } from '../../source/engine/base/job.js';
import { CONVERT_FORMATS } from '../../source/engine/convert/formats.js';
import * as systemCalls from '../../source/engine/storage/system-calls.js';
import { editorOn } from '../support/editor.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';

const sample = (name: string) => join(import.meta.dirname, name);
const bytesOf = (name: string) => readFileSync(sample(name));
const filesIn = (folder: string) => readdirSync(sample(folder));
const formatOf = (name: string) => name.split('.')[0];

/** Runs a subcommand in this process, and gives its standard output. It must succeed without a warning. */
async function hexink(name: string, ...argv: string[]) {
  const subcommand = await SUBCOMMANDS[name]();
  const printed = { 1: [], 2: [] };
  const { writeSync } = systemCalls;
  const spy = vi.spyOn(systemCalls, 'writeSync').mockImplementation((descriptor, ...rest) => {
    if (!(descriptor in printed)) return writeSync(descriptor, ...rest);
    const [bytes, offset, length] = rest;
    printed[descriptor].push(Buffer.from(bytes.subarray(offset, offset + length)));
    return length;
  });
  try {
    const status = await subcommand.run(readArguments(name, subcommand.parameters, argv), new Job());
    expect([status, printed[2].join('')]).toEqual([0, '']);
    return Buffer.concat(printed[1]);
  } finally {
    spy.mockRestore();
  }
}

function expectAsStored(output: Buffer, name: string) {
  if (process.env.HEXINK_REWRITE_SAMPLES) writeFileSync(sample(name), output);
  expect(existsSync(sample(name)), `${name} is missing: npm run samples writes it`).toBe(true);
  const encoding = name.endsWith('.bin') ? 'hex' : 'utf8';
  expect(output.toString(encoding)).toBe(bytesOf(name).toString(encoding));
}

describe('shipped templates', () => {
  const inputs = filesIn('templates').filter((name) => !name.endsWith('.txt'));
  const outputOf = (name: string) => name.replace(/\.bin(\.gz)?$/, '') + '.txt';

  test('each has a sample, and no output is left without its sample', () => {
    const templates = readdirSync('templates').filter((name) => /^[^.]+\.json$/.test(name));
    expect(new Set(inputs.map(formatOf))).toEqual(new Set(templates.map(formatOf)));
    const known = [...inputs, ...inputs.map(outputOf)];
    expect(filesIn('templates').filter((name) => !known.includes(name))).toEqual([]);
  });

  test.each(inputs)('%s', async (name) => {
    const stored = bytesOf(`templates/${name}`);
    const path = scratchFile(name.endsWith('.gz') ? gunzipSync(stored) : stored);
    const output = await hexink('parse', path, '-t', formatOf(name));
    expectAsStored(output, `templates/${outputOf(name)}`);
    const { Signature } = JSON.parse(readFileSync(`templates/${formatOf(name)}.json`, 'utf8'));
    if (Signature) expect(String(await hexink('parse', path)), 'by its signature').toBe(String(output));
  });
});

test("a template in HexCtrl's format", async () => {
  const output = await hexink('parse', sample('hexctrl/record.bin'), '-t', sample('hexctrl/record.json'));
  expectAsStored(output, 'hexctrl/record.txt');
});

describe.each(CONVERT_FORMATS.filter((format) => format !== 'bin'))('%s', (format) => {
  const ADDRESS = '0x0800ffe0';
  const hasRecords = format === 'ihex' || format === 'srec';
  const base = hasRecords ? ['--base', ADDRESS] : [];
  const written = `${format}.written.txt`;
  const inputs = filesIn('text').filter((name) => formatOf(name) === format && name !== written);

  test('has a sample that another program wrote', () => expect(inputs).not.toEqual([]));

  test.each(inputs)('reads %s', async (name) => {
    const output = await hexink('convert', sample(`text/${name}`), '-', '--from', format, ...base);
    expect(output).toEqual(bytesOf('text/data.bin'));
  });

  test('is written', async () => {
    const output = await hexink('convert', sample('text/data.bin'), '-', '--to', format, ...base);
    expectAsStored(output, `text/${written}`);
  });
});

describe.each(['ips', 'bps'])('%s', (format) => {
  const [before, after] = [sample('patches/old.bin'), sample('patches/new.bin')];

  test('is written', async () => {
    const patch = join(scratchFolder(), `change.${format}`);
    await hexink('patch', 'create', before, after, patch);
    expectAsStored(readFileSync(patch), `patches/${format}.written.bin`);
  });

  test.each(['by-script', 'written'])('applies the patch %s', async (maker) => {
    const output = await hexink(
      'patch',
      'apply',
      before,
      sample(`patches/${format}.${maker}.bin`),
      '-o',
      '-',
    );
    expect(output).toEqual(readFileSync(after));
  });
});

describe('an annotation file', () => {
  const [data, notes] = [sample('annotations/game.bin'), sample('annotations/game.ann')];

  test('annotates a dump', async () => {
    expectAsStored(await hexink('dump', data, '-a', notes), 'annotations/dump.txt');
  });

  test('is written by strings', async () => {
    expectAsStored(await hexink('strings', data, '-t', '4', '-v', '3'), 'annotations/strings.txt');
  });

  test('becomes bookmarks, which are written as one', async () => {
    const path = join(scratchFolder(), 'marks.ann');
    const { run } = await editorOn(readFileSync(data));
    await run(`bookmark-import "${notes}"`, `bookmark-export "${path}"`);
    expectAsStored(readFileSync(path), 'annotations/bookmarks.txt');
  });
});
