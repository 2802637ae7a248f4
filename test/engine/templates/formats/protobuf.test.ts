import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { editorOn } from '../../../support/editor.js';
import { labels, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { hex, testNeeding } from '../../../support/scratch.js';

const MESSAGE = String.raw`cat > a.proto <<'END'
syntax = "proto2";
message A {
  optional int64 count = 1; optional string name = 2; repeated A parts = 3; optional fixed32 small = 4;
  optional double ratio = 5; optional group Set = 6 { optional bool on = 7; } optional bytes blob = 536870911;
}
END
echo 'count: 150 name: "a title" parts { name: "inner" parts { count: 3 Set { on: true } } } parts { }
  small: 7 ratio: 2 Set { on: false } blob: "\377\376"' | protoc --encode=A a.proto > file`;

/** The lines that `protoc --decode_raw` gives, but for the values of strings. */
function outline(records): string[] {
  return records.fields.flatMap((record) => {
    const { tag, value, fields } = Object.fromEntries(record.fields.map((field) => [field.name, field]));
    const [wireType, number] = tag.fields.map((part) => part.value);
    if (fields) return [`${number} {`, ...outline(fields), '}'];
    if (wireType === 2) return `${number}: "`;
    const digits = BigInt(value.value).toString(16);
    return `${number}: ${wireType === 0 ? value.value : `0x${digits.padStart(2 * value.size, '0')}`}`;
  });
}

function compareRecords({ all }, shell) {
  const lines = shell('protoc --decode_raw < file').trim().split('\n');
  expect(outline(all.fields)).toEqual(lines.map((line) => line.trim().replace(/".*/, '"')));
}

testFormat('protobuf', ['protoc'], MESSAGE, (parsed, shell) => {
  compareRecords(parsed, shell);
  expect(labels(parsed.all.fields).slice(0, 3)).toEqual(['1: 150', '2: a title', '3: message']);
  expect(parsed.values['fields[5].as_double']).toBe(2);
});

testFormat(
  'protobuf descriptors',
  ['protoc'],
  `${MESSAGE}; protoc --include_source_info -o file a.proto`,
  compareRecords,
);

testNeeding('protoc')('protobuf: protoc reads an edit of a nested field', async () => {
  const { path, bytes: original, shell } = makeFileWith(MESSAGE);
  const { run, bytes } = await editorOn(original);
  await run(
    'template-apply protobuf',
    'field-set fields[2].fields[0].text other',
    'field-set fields[0].value 5',
  );
  writeFileSync(path, await bytes());
  expect(shell('protoc --decode=A a.proto < file')).toMatch(/^count: 5\n.*name: "other"/s);
});

testNeeding('protoc')(
  'protobuf: what protoc refuses is flagged, and is not read as a nested message',
  async () => {
    const { shell } = makeFileWith('touch file');
    for (const digits of ['0000', '0c', '0e00', '0f', '0b14', '0b', '0880', '0a0500', '0d00', '0b00000c']) {
      expect(() => shell(`echo ${digits} | xxd -r -p | protoc --decode_raw`)).toThrow();
      expect([digits, (await reportAs('protobuf', hex(digits))).error]).toEqual([digits, expect.any(String)]);
      const { error, all } = await reportAs('protobuf', hex(`0a0${digits.length / 2}${digits}`));
      expect([digits, error, all['fields[0].fields']]).toEqual([digits, undefined, undefined]);
    }
  },
);

test('protobuf: a negative number is shown as one too', async () => {
  expect((await reportAs('protobuf', hex('08 feffffffffffffffff01'))).all['fields[0].value'].meaning).toBe(
    '-2',
  );
});

test('protobuf: only a cut between records leaves a sound message', async () => {
  expect(await cleanCuts('protobuf', hex('089601 12020801 1b08011c 2501000000'))).toEqual([0, 3, 7, 11]);
});

test('protobuf: deep groups meet the limit, and deep messages stay bytes', async () => {
  expect((await reportAs('protobuf', hex('0b'.repeat(5000)))).error).toContain('nested past the limit');
  let bytes = hex('0801');
  for (let depth = 0; depth < 500; depth++)
    bytes = Buffer.concat([Buffer.of(0x0a, (bytes.length & 0x7f) | 0x80, bytes.length >> 7), bytes]);
  expect((await reportAs('protobuf', bytes)).error).toBeUndefined();
});
