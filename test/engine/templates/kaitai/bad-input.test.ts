import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HexinkError } from '../../../../source/engine/base/errors.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { FieldTree } from '../../../../source/engine/templates/tree.js';
import { compileKsy, kaitaiReport, ksy } from '../../../support/kaitai.js';
import { seededBytes } from '../../../support/scratch.js';
import { report } from '../../../support/templates.js';

const field = (keys: string) =>
  `seq:\n  - id: n\n    type: u1\n  - id: x\n    ${keys.replaceAll('; ', '\n    ')}`;

test.each([
  [field('type: u3'), ':6: seq[1].type: unknown type "u3"'],
  [field('tpye: u1'), ':6: seq[1].tpye: unknown key; did you mean "type"?'],
  [field('size: m + 1'), ':6: seq[1].size: test has no field "m"'],
  [field('size: n +'), ':6: seq[1].size: a value is missing'],
  [field('size: n.length'), ':6: seq[1].size: an integer has no method "length"'],
  [field('size: n > 1'), ':6: seq[1].size: expected an integer, not true or false'],
  [field('size: _index'), ':6: seq[1].size: _index has a meaning only in a repeat'],
  [field('size: process.exit(1)'), ':6: seq[1].size: test has no field "process"'],
  [field('type: u1; if: n'), ':7: seq[1].if: expected true or false, not an integer'],
  [field('type: u1; valid: \'"a"\''), ':7: seq[1].valid: cannot compare an integer with a string'],
  [field('type: u2'), ':6: seq[1].type: u2 needs a byte order'],
  [field('type: u1; size: 1'), ':7: seq[1].size: u1 is a number, and cannot have this key'],
  [field('type: strz'), ':5: seq[1]: a string needs an "encoding"'],
  [field('type: strz; encoding: klingon'), ':7: seq[1].encoding: unknown encoding "klingon"'],
  [field('doc: nothing'), ':5: seq[1]: the field needs "size", "size-eos" or "terminator"'],
  [field('type: u1; enum: colour'), ':7: seq[1].enum: unknown enum "colour"'],
  [field('type: u1; repeat: expr'), ':5: seq[1]: "repeat-expr" is missing'],
  [field('type: u1; repeat: often'), ':7: seq[1].repeat: expected expr or eos or until, not "often"'],
  [field('contents: [300]'), ':6: seq[1].contents[0]: 300 is not a byte'],
  [field('size: 1; process: my.crypt(1)'), ':7: seq[1].process: "my.crypt" is a custom processor'],
  [field('type: test(1)'), ':6: seq[1].type: test takes 0 arguments, not 1'],
  [field('type:;   switch-on: n;   cases:;     1: nope'), ':9: seq[1].type.cases.1: unknown type "nope"'],
  ['seq: [{ id: a, size: 1 }, { id: a, size: 1 }]', ':2: seq[1]: the id "a" is there twice'],
  ['seq: [{ id: Big, size: 1 }]', ':2: seq[0].id: "Big" is not an id'],
  ['seq: { id: a }', ':2: seq: expected a list'],
  ['seq: []\nseq: []', ':3: the key "seq" is there twice'],
  ['seq:\n  - id: a\n   size: 1', ':4: not valid YAML'],
  ['enums: { e: { one: a } }', ':2: enums.e.one: "one" is not an integer'],
  [
    'instances:\n  a: { value: b + 1 }\n  b: { value: a }',
    ':3: instances.a.value: the instances form a cycle: a, b, a',
  ],
  [
    'types:\n  t:\n    seq: [{ id: v, size: _parent.m }]\nseq: [{ id: t, type: t }]',
    ':4: types.t.seq[0].size: test has no field "m"',
  ],
  ['-a: &a [*a]', ':2: the alias "a" has no whole anchor before it'],
  [`-deep: ${'['.repeat(300)}${']'.repeat(300)}`, ':2: nested past the limit of 200'],
  [`-deep: ${'['.repeat(100_000)}`, 'test.ksy:2: '],
  [field(`size: ${'('.repeat(4000)}1${')'.repeat(4000)}`), ':6: seq[1].size: '],
])('broken file %#', (body, message) => {
  expect(() => compileKsy(ksy(body, 'title: t'))).toThrow(message);
});

test.each([
  ['', 'test.ksy:1: the file is empty'],
  ['seq: []', 'test.ksy:1: "meta" is missing'],
  ['meta: { id: a, imports: [gone] }', 'test.ksy:1: meta.imports[0]: cannot find "gone.ksy"'],
  ['meta: { id: a, ks-opaque-types: true }\nseq: [{ id: b, type: c }]', '"c" is an opaque type'],
])('%j is no template', (text, message) => {
  expect(() => compileKsy(text)).toThrow(message);
});

test('aliases and merges work, unless they multiply', async () => {
  const format =
    'seq:\n  - &first { id: a, type: u1, enum: e }\n  - { <<: *first, id: b }\nenums: { e: { 1: no } }';
  expect((await kaitaiReport(format, '0001')).all.b).toMatchObject({ value: 1, meaning: 'no' });
  const levels = Array.from(
    { length: 30 },
    (_, level) => `-a${level + 1}: &a${level + 1} [${`*a${level},`.repeat(9)}]`,
  );
  expect(() => compileKsy(ksy(['-a0: &a0 x', ...levels].join('\n')))).toThrow('limit of 500,000 nodes');
});

describe('meets a limit:', () => {
  test.each([
    ['a type that holds itself', 'seq: [{ id: again, type: test }]', 'nested past the limit of 128'],
    ['offsets in a circle', 'instances: { again: { pos: 0, type: test } }', 'the offsets form a cycle'],
    [
      'recursion that branches',
      'seq: [{ id: t, type: t(0) }]\ntypes: { t: { params: [{ id: n, type: u4 }], instances: { a: { pos: 0, type: t(n + 1) }, b: { pos: 0, type: t(n + 2) } } } }',
      'nested past the limit of 128',
    ],
    [
      'instances that need one another',
      'instances: { a: { pos: b, type: u1 }, b: { pos: a, type: u1 } }',
      'the instances form a cycle, back to a',
    ],
    [
      'a field that needs a later one',
      'seq: [{ id: a, size: b }, { id: b, type: u1 }]',
      'which is not read yet',
    ],
    ['empty elements for ever', 'seq: [{ id: a, size: 0, repeat: eos }]', 'empty elements'],
    [
      'empty elements until never',
      'seq: [{ id: a, size: 0, repeat: until, repeat-until: false }]',
      'empty elements',
    ],
    [
      'an element that needs itself',
      "seq: [{ id: a, size: 'a[_index].size', repeat: expr, repeat-expr: 2 }]",
      'limit',
    ],
    [
      'a string that doubles',
      `instances:\n  s0: { value: '"ab"' }\n${Array.from({ length: 40 }, (_, n) => `  s${n + 1}: { value: s${n} + s${n} }`).join('\n')}`,
      'limit of 4 MiB',
    ],
  ])('%s', async (_, format, cause) => {
    expect((await kaitaiReport(format, '0000')).error).toContain(cause);
  });

  test('a stream that decodes to too much', async () => {
    const format =
      'seq: [{ id: a, size-eos: true, process: zlib, type: b }]\ntypes: { b: { seq: [{ id: c, size-eos: true, process: zlib }] } }';
    const bomb = deflateSync(deflateSync(Buffer.alloc(260 * 1024 * 1024), { level: 1 }));
    expect((await kaitaiReport(format, bomb)).error).toBe(
      'a.c: it decodes to more than the limit of 256 MiB',
    );
  });
});

test('a file with any one change is refused in one line that names its place, or gives a report', async () => {
  const text = ksy(`
    seq:
      - { id: magic, contents: [1, a] }
      - { id: n, type: b4, enum: e, valid: { max: 'e::b' } }
      - id: items
        type: { switch-on: n, cases: { 'e::a': 'item(_index, "x")', _: u2 } }
        repeat: until
        repeat-until: _io.eof or _index > 3
    instances:
      tail: { pos: _io.size - 2, type: strz, size: 2, process: xor(1), if: 'items.size > 0' }
    types:
      item: { params: [{ id: i, type: u1 }, { id: s, type: str }], seq: [{ id: v, size: i + s.length }] }
    enums: { e: { 0: a, 1: { id: b, doc: B } } }`);
  const pieces = [
    '',
    '[',
    '{}',
    ':',
    '~',
    '-',
    '*a',
    '"',
    '_',
    '.',
    '::',
    '0',
    'x',
    '\n',
    '[]',
    'null',
    '_parent',
  ];
  const survives = async (at: number, length: number, piece: string, seed: number) => {
    let template;
    try {
      template = compileKsy(text.slice(0, at) + piece + text.slice(at + length));
    } catch (error) {
      expect(error).toBeInstanceOf(HexinkError);
      expect(error.message).toMatch(/^test\.ksy:\d+: [^\n]+$/);
      return;
    }
    expect((await report(new FieldTree(template, Rope.of(seededBytes(12, seed))))).fields).toBeInstanceOf(
      Array,
    );
  };
  await fc.assert(
    fc.asyncProperty(fc.nat(text.length), fc.nat(9), fc.constantFrom(...pieces), fc.nat(), survives),
    { numRuns: 400 },
  );
});
