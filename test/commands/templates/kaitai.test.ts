import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { templatesOf } from '../../../source/commands/templates/state.js';
import { cacheFolder } from '../../../source/engine/base/io/folders.js';
import { Job } from '../../../source/engine/base/job.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { TemplateEntry } from '../../../source/engine/templates/entry.js';
import { templateFolder } from '../../../source/engine/templates/folder.js';
import { TemplateLibrary } from '../../../source/engine/templates/library.js';
import { recognise } from '../../../source/engine/templates/recognise.js';
import { editorOn } from '../../support/editor.js';
import { compileKsy, ksy } from '../../support/kaitai.js';
import { hex, scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';

async function editorWith(body: string, bytes: Uint8Array, meta?: string) {
  const session = await editorOn(bytes);
  templatesOf(session.editor).library.add(ksy(body, meta));
  await session.run('template-apply test');
  const get = async (path: string) => (
    await session.run(`field-get ${path} --raw`),
    session.answers.at(-1).text
  );
  return { ...session, get };
}

describe('field-set', () => {
  const withField = (keys: string, digits: string) =>
    editorWith(
      `seq: [{ id: x, ${keys} }]\nenums: { e: { 2: two } }\ntypes: { t: { seq: [{ id: v, type: u1 }] } }`,
      hex(digits),
    );

  test.each([
    ['type: s2be', '0000', 'x -2', 'fffe'],
    ['type: u1, enum: e', '00', 'x two', '02'],
    ['type: b1', '55', 'x true', 'd5'],
    ['type: f4', '00000000', 'x 0.5', '0000003f'],
    ['type: str, size: 3, pad-right: 0x20', '616263', 'x z', '7a2020'],
    ['type: strz, size: 3', '616263', 'x z', '7a0000'],
    ['type: strz, size: 3', '610000', 'x xyz', '78797a'],
    ['type: str, size: 4, terminator: 0x2c, pad-right: 0x20', '61626364', 'x z', '7a2c2020'],
    ['type: strz, encoding: UTF-16LE', '61000000ff', 'x z', '7a000000ff'],
    ['type: str, terminator: 0x2c, consume: false', '612cff', 'x z', '7a2cff'],
    ['type: str, terminator: 0x2c, include: true', '612cff', 'x z,', '7a2cff'],
    ['terminator: 0x2c', '612c', 'x 07', '072c'],
    ['contents: ab', '0000', 'x 6162', '6162'],
    ['type: t, size: 2', '0000', 'x.v 7', '0700'],
  ])('{ %s } on %s: %s', async (keys, before, line, after) => {
    const { run, hex: digits } = await withField(keys, before);
    await run(`field-set ${line}`);
    expect(await digits()).toBe(after);
    await run('undo');
    expect(await digits()).toBe(before);
  });

  test.each([
    ['type: b3', '00', 'x 8', 'does not fit'],
    ['type: strz', '616200', 'x z', 'the value takes 1 byte, and x holds 2'],
    ['type: str, terminator: 0x2c', '61622c', 'x z,', 'holds the terminator'],
    ['size: 2, pad-right: 0x20', '6162', 'x 6120', 'ends in the byte that pads'],
    ['size: 1, process: xor(1)', '00', 'x 01', 'decoded from other bytes'],
    ['type: t, size: 1, process: xor(1)', '00', 'x.v 1', 'decoded from other bytes'],
  ])('{ %s } on %s refuses %s', async (keys, before, line, cause) => {
    const { run, hex: digits } = await withField(keys, before);
    await expect(run(`field-set ${line}`)).rejects.toThrow(cause);
    expect(await digits()).toBe(before);
  });

  test('a bit field changes, and no other', async () => {
    const holds = async (widths: number[], order: string, choice: number, seed: number) => {
      const fields = widths.map((width, at) => `{ id: f${at}, type: b${width + 1} }`);
      const { run, get } = await editorWith(
        `seq: [${fields}, { id: rest, type: b64 }]`,
        seededBytes(60, seed),
        `bit-endian: ${order}`,
      );
      const read = async (values = []) => {
        for (const name of [...widths.map((_, at) => `f${at}`), 'rest']) values.push(await get(name));
        return values;
      };
      const at = choice % widths.length;
      const expected = (await read()).with(at, String(BigInt.asUintN(widths[at] + 1, BigInt(seed) ** 3n)));
      await run(`field-set f${at} ${expected[at]}`);
      expect(await read()).toEqual(expected);
    };
    const widths = fc.array(fc.integer({ min: 1, max: 63 }), { minLength: 1, maxLength: 6 });
    await fc.assert(fc.asyncProperty(widths, fc.constantFrom('be', 'le'), fc.nat(), fc.nat(), holds), {
      numRuns: 40,
    });
  });
});

test('of the bit fields in one byte, the one that was stepped to, found or selected is at the caret', async () => {
  const format =
    'seq: [{ id: a, type: b1 }, { id: b, type: b3 }, { id: wide, type: b8 }, { id: c, type: b4 }, { id: d, type: u1 }]';
  const { run, answers } = await editorWith(format, hex('000000'));
  const after = async (line: string) => (await run(line, 'field-get'), answers.at(-1).data.path);
  const visited = [];
  for (const way of ['next', 'previous'])
    for (let step = 0; step < 4; step++) visited.push(await after(`field-${way}`));
  expect(visited).toEqual(['b', 'wide', 'c', 'd', 'c', 'wide', 'b', 'a']);
  expect([await after('field-find wide'), await after('field-select b')]).toEqual(['wide', 'b']);
});

function ownTemplates(files: Record<string, string>) {
  mkdirSync(templateFolder(), { recursive: true });
  vi.stubEnv('XDG_CACHE_HOME', scratchFolder());
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(templateFolder(), { recursive: true });
  });
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(templateFolder(), name)), { recursive: true });
    writeFileSync(join(templateFolder(), name), text);
  }
}

const part = (type: string) => `meta: { id: part }\nseq: [{ id: v, type: ${type} }]`;

test('an import is looked for beside the file, then in each import path, then in the folder of the user', async () => {
  const [beside, first, second] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const main = scratchFile(ksy('seq: [{ id: p, type: part }]', 'imports: [/part]'), 'main.ksy', beside);
  const read = async () => {
    const { run, answers } = await editorOn(hex('0102030405060708'));
    await run(`import-path ${first}`, `import-path ${second}`, `template-apply ${main}`, 'field-get p.v');
    return answers.at(-1).data.type;
  };
  await expect(read()).rejects.toThrow('cannot find "/part.ksy"');
  ownTemplates({ 'part.ksy': part('u1') });
  expect(await read()).toBe('u1');
  for (const [folder, type] of [
    [second, 'u2le'],
    [first, 'u4le'],
    [beside, 'u8le'],
  ]) {
    scratchFile(part(type), 'part.ksy', folder);
    expect(await read()).toBe(type);
  }
});

test('files may import one another, and a change to any of them is reloaded', async () => {
  const other = (type: string) =>
    `meta: { id: other, imports: [test] }\nseq: [{ id: v, type: ${type} }, { id: back, type: test, if: v == 1 }]`;
  ownTemplates({
    'test.ksy': ksy('seq: [{ id: o, type: other }]', 'imports: [other]'),
    'other.ksy': other('u1'),
  });
  const { run, answers } = await editorOn(hex('01ff'));
  await run('template-apply test', 'field-get o.back.o.v');
  writeFileSync(join(templateFolder(), 'other.ksy'), `${other('s1')}\n`);
  await run('template-apply test', 'field-get o.back.o.v');
  expect(answers.map(({ text }) => text)).toEqual(['255', '-1']);
});

test('a chain of imports ends at the limit', () => {
  const link = (number: number) => [`t${number}.ksy`, `meta: { id: t${number}, imports: [t${number + 1}] }`];
  ownTemplates(Object.fromEntries(Array.from({ length: 300 }, (_, number) => link(number))));
  expect(() => new TemplateLibrary().get('t0').template).toThrow('the imports pass the limit of 256 files');
});

test('a format can be given as an object, and be a type of a JSON template', async () => {
  ownTemplates({ 'part.ksy': part('u2be') });
  const { editor, run, answers } = await editorOn(hex('010203'));
  const { library } = templatesOf(editor);
  library.add(Buffer.from('meta: { id: given }'));
  library.add({ meta: { id: 'given' }, seq: [{ id: 'a', type: 'u1', valid: 1n }] });
  library.add({
    TemplateName: 'outer',
    Data: {
      Fields: [
        { name: 'p', type: 'template:part' },
        { name: 'twice', value: 'p.v * 2' },
      ],
    },
  });
  await run('template-apply given', 'template-apply outer 1', 'field-get a', 'field-get twice');
  expect(answers.map(({ text }) => text)).toEqual(['1', '1030']);
});

describe('recognition', () => {
  const fitting = async (digits: string, name?: string, library = new TemplateLibrary()) =>
    (await recognise(library, { content: Rope.of(hex(digits)), name }, new Job(), () => {})).map(
      (entry) => entry.name,
    );

  test.each([
    ['seq: [{ id: a, contents: ABCD }]', "(hex(0, 4) == '41424344')"],
    ['seq: [{ id: a, contents: [A, 0, B, C] }]', undefined],
    ['seq: [{ id: a, type: strz }, { id: b, contents: ABCD }]', undefined],
    ['seq: [{ id: a, contents: ABCD, if: true }]', undefined],
    ['instances: { a: { pos: 512, contents: ABCD } }', "(hex(512, 4) == '41424344')"],
    [
      'seq: [{ id: a, type: b9 }, { id: h, type: h }]\ntypes: { h: { seq: [{ id: m, type: u4be, valid: 0x01020304 }] } }',
      undefined,
    ],
    [
      `seq: [{ id: a, type: u2 }, { id: h, type: h }]\ntypes: { h: { seq: [{ id: m, type: u2, valid: { any-of: [0x102, 0x304] } }, { id: s, type: str, size: 2, valid: '"ab"' }] } }`,
      "(hex(2, 2) == '0201' || hex(2, 2) == '0403') && (hex(4, 2) == '6162')",
    ],
  ])('the signature of %j', (body, signature) => {
    expect(compileKsy(ksy(body)).signature).toBe(signature);
  });

  test('without a signature, it takes the name and a start that parses', async () => {
    ownTemplates({
      'short.ksy': ksy('seq: [{ id: a, contents: A }, { id: b, type: u1 }]', 'file-extension: [sh1, SH2]'),
    });
    expect(await fitting('4100', 'x.Sh2')).toEqual(['short']);
    for (const [digits, name] of [
      ['4100', 'x.bin'],
      ['4200', 'x.sh1'],
      ['41', 'x.sh1'],
    ])
      expect(await fitting(digits, name)).toEqual([]);
  });

  test('all that fit are offered, the longer signature first', async () => {
    ownTemplates({
      'a.ksy': ksy('seq: [{ id: m, contents: ABCD }]'),
      'b.ksy': ksy('seq: [{ id: m, contents: ABCDE }]'),
      'c.ksy': '[',
    });
    expect(await fitting('4142434445')).toEqual(['b', 'a']);
  });

  test('a broken template, and one in a subfolder, leave the shipped one its files', async () => {
    const gif = ksy('seq: [{ id: m, contents: GIF89a }]');
    ownTemplates({ 'gif.ksy': '[', 'image/picture.ksy': gif });
    expect(await fitting('474946383961')).toEqual(['gif', 'picture']);
  });

  test('signatures are kept between runs, until a file that they came from changes', async () => {
    const magic = (text: string) => `meta: { id: magic }\nseq: [{ id: m, contents: ${text} }]`;
    ownTemplates({
      'main.ksy': ksy('seq: [{ id: m, type: magic }, { id: n, contents: "!" }]', 'imports: [magic]'),
      'magic.ksy': magic('ABC'),
    });
    expect(await fitting('41424321')).toEqual(['main']);
    const reading = vi.spyOn(TemplateEntry.prototype, 'summarise');
    onTestFinished(() => reading.mockRestore());
    expect([await fitting('41424321'), reading.mock.calls]).toEqual([['main'], []]);
    const path = join(cacheFolder(), 'templates.jsonl');
    const kept = readFileSync(path, 'utf8');
    for (const damaged of [
      '',
      kept.replace('"version":1', '"version":2'),
      kept.replace('414243', '585858'),
    ]) {
      writeFileSync(path, damaged);
      expect([await fitting('41424321'), readFileSync(path, 'utf8')]).toEqual([['main'], kept]);
    }
    writeFileSync(join(templateFolder(), 'magic.ksy'), `${magic('XYZ')}\n`);
    expect([await fitting('41424321'), await fitting('58595a21')]).toEqual([[], ['main']]);
  });
});
