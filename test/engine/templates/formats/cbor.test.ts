import { expect, test } from 'vitest';
import { editorOn } from '../../../support/editor.js';
import { labels, testFormat } from '../../../support/format-checks.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { hex, PYTHON } from '../../../support/scratch.js';

/** An item as plain data, with bytes in hex and a tag as a pair. */
function plain(item) {
  const parts = Object.fromEntries(item.fields.map((field) => [field.name, field]));
  const { value, items, entries, chunks, tag, content } = parts;
  if (items) return items.fields.map(plain);
  if (entries) return Object.fromEntries(entries.fields.map(({ fields }) => fields.map(plain)));
  if (chunks) return chunks.fields.map(plain).join('');
  if (tag) return [tag.value, plain(content)];
  return value.meaning ? JSON.parse(value.meaning) : value.value;
}

function compareItems({ all }, shell) {
  const text = shell(`${PYTHON} -c "import cbor2, json, os
with open('file', 'rb') as f:
  items = []
  while f.tell() < os.path.getsize('file'): items.append(cbor2.load(f))
print(json.dumps(items, default=lambda x: x.hex() if isinstance(x, bytes) else [x.tag, x.value]))"`);
  expect(all.items.fields.map(plain)).toEqual(JSON.parse(text));
}

testFormat(
  'cbor',
  ['python:cbor2'],
  `${PYTHON} -c "import cbor2
with open('file', 'wb') as f: cbor2.dump({
  'numbers': [0, 23, 24, 256, 65536, 2**32, -1, -25, -2**40], 'floats': [1.5, 100000.5, 0.1], 'text': 'Zoë' * 9,
  'bytes': b'ab', 'empty': [[], {}, '', b''], 'simple': [True, False, None], 'tag': cbor2.CBORTag(4000, {1: 2}),
  'long': list(range(30))}, f, canonical=True)"`,
  compareItems,
);

const INDEFINITE = 'bf 6161 9f 01 9fff 8102 ff 6162 5f 420102 4103 ff 6163 7f 626869 60 ff ff';

testFormat(
  'cbor sequence',
  ['python:cbor2', 'xxd'],
  `echo ${INDEFINITE} 05 f93c00 | xxd -r -p > file`,
  compareItems,
);

test('cbor: items are labelled', async () => {
  const { all } = await reportAs('cbor', hex('3bffffffffffffffff f7 f8ff c101 820102 a0 4100 f9c100 9fff'));
  expect(labels(all.items)).toEqual([
    '-18446744073709551616',
    'undefined',
    '255',
    'tag epoch time',
    'array(2)',
    'map(0)',
    'bytes(1)',
    '-2.5',
    'array',
  ]);
});

test('cbor: the bytes under tag 24 are read as an item', async () => {
  const { values } = await reportAs('cbor', hex('d818 43 814105 1818 4105'));
  expect(Object.keys(values).filter((path) => /embedded.*value$/.test(path))).toEqual([
    'items[0].content.embedded.items[0].value',
  ]);
});

test('cbor: an entry is found by its key, and set', async () => {
  const { run, hex: digits } = await editorOn(hex('a2 6161 01 6162 190100'));
  await run('template-apply cbor', 'field-set items[0].entries[b].value.value 513');
  expect(await digits()).toBe('a26161016162190201');
});

test('cbor: every cut is flagged', async () => {
  expect(await cleanCuts('cbor', hex(`83 ${INDEFINITE} c1 1a00000001 fb3ff0000000000000`))).toEqual([]);
});

test.each([
  ['ff', 'no item starts'],
  ['1c', 'no item starts'],
  ['1f', 'no item starts'],
  ['df00', 'no item starts'],
  ['8201ff', 'no item starts'],
  ['bf01ffff', 'no item starts'],
  ['5f6161ff', 'a chunk is'],
  ['5f5fffff', 'a chunk is'],
  ['62c328', 'not UTF-8'],
  ['9bffffffffffffffff', 'pass the end'],
  ['81'.repeat(5000), 'nested past the limit'],
  ['c1'.repeat(5000), 'nested past the limit'],
])('cbor: damage is named (%#)', async (digits, cause) => {
  expect((await reportAs('cbor', hex(digits))).error).toContain(cause);
});
