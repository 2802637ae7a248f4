// Scripts name fields by path, so all that a release gave for a sample must stay. README.md says how the list was made.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { reportOfFile } from '../support/templates.js';

function bytesOf(name: string) {
  const stored = readFileSync(join(import.meta.dirname, name));
  return name.endsWith('.gz') ? gunzipSync(stored) : stored;
}

test.each(Object.entries(JSON.parse(String(bytesOf('released-fields.json.gz')))))(
  '%s',
  async (name, released) => {
    const { template, all, error } = await reportOfFile(bytesOf(`templates/${name}`));
    expect({ template, all, error }).toMatchObject({ ...released, error: undefined });
  },
);
