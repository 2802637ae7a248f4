import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { recognise } from '../../../../source/engine/templates/recognise.js';
import { editorOn } from '../../../support/editor.js';
import { testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { hex, seededBytes, testNeeding } from '../../../support/scratch.js';
import { library, reportOfFile } from '../../../support/templates.js';

const SIGNER = `openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -utf8 \
  -subj '/CN=Zoë/C=NL' -addext subjectAltName=DNS:host.example -set_serial 70000
  openssl x509 -in cert -outform der -out file`;

/** Compares every element, but for those within strings, which asn1parse does not open. */
function compareElements({ all }, shell, file = 'file') {
  const text = shell(`openssl asn1parse -inform der -in ${file}`);
  const theirs = Array.from(text.matchAll(/^ *(\d+):d=\d+ +hl=\d+ +l= *(\w+) +(cons|prim): (.*)/gm))
    .filter(([, , , , rest]) => !rest.startsWith('EOC'))
    .map(([, offset, length, form, rest]) => ({ offset: Number(offset), length, form, rest }));
  const member = ({ fields }, wanted: string) => fields.find(({ name }) => name === wanted);
  const flatten = (element) => [
    element,
    ...(member(element, 'value') ? [] : (member(element, 'elements')?.fields ?? []).flatMap(flatten)),
  ];
  const ours = all.elements.fields.flatMap(flatten);
  expect(ours.map((element) => [element.offset, String(member(element, 'length')?.value ?? 'inf')])).toEqual(
    theirs.map(({ offset, length }) => [offset, length]),
  );
  for (const [index, { rest }] of theirs.entries()) {
    const [, type, shown] = /^(\w*).*?(?::(.*))?$/.exec(rest);
    const field = member(ours[index], 'value');
    if (/^(UTF8|PRINTABLE|IA5)STRING|TIME$/.test(type)) expect(field.value).toBe(shown);
    if (type === 'INTEGER' && field.size < 7) expect(field.value).toBe(parseInt(shown, 16));
  }
  expect(Object.values(all).filter(({ warning }) => warning)).toEqual([]);
}

testFormat('der certificate', ['openssl'], SIGNER, (parsed, shell) => {
  compareElements(parsed, shell);
  const meanings = Object.values(parsed.all).map(({ meaning }) => meaning);
  expect(meanings).toContain('OBJECT IDENTIFIER ecdsa-with-SHA256');
  expect(meanings).toContain(
    /=(.*)/.exec(shell('openssl x509 -in cert -noout -enddate -dateopt iso_8601'))[1].replace(' ', 'T'),
  );
  expect(Object.values(parsed.values)).toContain('host.example');
  // The signature's BIT STRING holds two integers.
  expect(parsed.all['elements[0].elements[2].elements[0].elements'].fields).toHaveLength(2);
});

testFormat(
  'der indefinite',
  ['openssl'],
  `${SIGNER}; echo hello | openssl cms -sign -signer cert -inkey key -stream -nodetach -outform der -out file`,
  compareElements,
);

testNeeding('openssl')('der: the files that openssl makes are recognised and read', async () => {
  const makers = {
    rsa: 'rsa -in rsa.pem -traditional',
    rsa_public: 'rsa -in rsa.pem -RSAPublicKey_out',
    pkcs8: 'pkcs8 -topk8 -nocrypt -in rsa.pem',
    encrypted: 'pkcs8 -topk8 -passout pass:a -in key',
    ec: 'ec -in key',
    ec_explicit: 'ec -in key -param_enc explicit',
    ec_public: 'pkey -in key -pubout',
    ed25519: 'genpkey -algorithm ed25519',
    request: 'req -new -key key -subj /CN=a',
    version_1: 'x509 -req -in request.pem -key key',
    crl: 'crl -in crl.pem',
    pkcs7: 'crl2pkcs7 -in crl.pem -certfile cert',
  };
  const { path, shell } = makeFileWith(`${SIGNER}
    openssl genrsa -out rsa.pem 1024; openssl req -new -key key -subj /CN=a -out request.pem
    touch index; printf '[ca]\ndefault_ca=a\n[a]\ndatabase=index\ndefault_md=sha256\n' > config
    openssl ca -config config -gencrl -crldays 1 -cert cert -keyfile key -out crl.pem
    openssl pkcs12 -export -in cert -inkey key -name mine -passout pass:a -out pkcs12
    ${Object.entries(makers)
      .map(([name, command]) => `openssl ${command} -outform der -out ${name}`)
      .join('\n')}`);
  for (const name of [...Object.keys(makers), 'pkcs12']) {
    const bytes = readFileSync(join(dirname(path), name));
    const parsed = await reportOfFile(bytes);
    expect([name, parsed.template, parsed.error]).toEqual([name, 'der', undefined]);
    compareElements(parsed, shell, name);
    const longer = await reportOfFile(Buffer.concat([bytes, hex('0a')])).catch(() => undefined);
    // A bare RSA public key has no mark but its length.
    expect(longer?.all.trailing_data.offset).toBe(name === 'rsa_public' ? undefined : bytes.length);
  }
});

testNeeding('openssl')('der: object identifiers read as they were written', async () => {
  const oids = [
    '0.0',
    '1.39.127.128.16384',
    '2.40',
    '2.999.3',
    '2.25.329800735698586629295641978511506172918',
  ];
  const { bytes } = makeFileWith(
    oids.map((oid) => `openssl asn1parse -genstr OID:${oid} -out one; cat one >> file`).join('\n'),
  );
  expect((await reportAs('der', bytes)).column('elements', 'value')).toEqual(oids);
});

testNeeding('openssl')('der: openssl reads an edited name', async () => {
  const { bytes: original, shell } = makeFileWith(SIGNER);
  const { run, hex: digits } = await editorOn(original);
  await run('field-set elements[0].elements[0].elements[5].elements[1].elements[0].elements[1].value BE');
  expect(shell(`echo ${await digits()} | xxd -r -p | openssl x509 -inform der -noout -subject`)).toMatch(
    /C ?= ?BE/,
  );
});

test.each([
  ['0101ff', 'BOOLEAN TRUE'],
  ['0202ff7f', 'INTEGER -129'],
  ['0500', 'NULL'],
  ['1e04004100e9', 'BMPString Aé'],
  ['1c040001f600', 'UniversalString 😀'],
  ['1401e9', 'TeletexString é'],
  ['0d03810005', 'RELATIVE-OID 128.5'],
  ['7f2100', '[APPLICATION 33]'],
  ['9f81000101', '[128]'],
  ['24800401610000', 'OCTET STRING'],
  ['028400000001 07', 'INTEGER 7'],
])('der: %s is %s', async (digits, label) => {
  const { error, all } = await reportAs('der', hex(digits));
  expect([error, all['elements[0]'].meaning, all['elements[0]'].size]).toEqual([
    undefined,
    label,
    hex(digits).length,
  ]);
});

test.each([
  ['0405 3003020101', true],
  ['0306 00 3003020101', true],
  ['0405 3003020201', false],
  ['0406 300302010100', false],
  ['0306 01 3003020101', false],
  ['0304 00 040101', false],
])('der: whether %s holds an element', async (digits, holds) => {
  expect('elements[0].elements' in (await reportAs('der', hex(digits))).all).toBe(holds);
});

test('der: every cut is flagged', async () => {
  expect(await cleanCuts('der', hex('3080 06032a8648 bf810003020105 308107 03050030020500 0000'))).toEqual(
    [],
  );
});

test.each([
  ['300302020100', 'its container ends'],
  ['04800000', 'only a constructed element'],
  ['3080'.repeat(5000), 'nested past the limit'],
])('der: damage is named (%#)', async (digits, cause) => {
  expect((await reportAs('der', hex(digits))).error).toContain(cause);
});

test('der: other bytes that start as a SEQUENCE are not taken for one', async () => {
  const noise = Array.from({ length: 300 }, (_, seed) =>
    Buffer.concat([hex('3082'), seededBytes(200, seed)]),
  );
  for (const bytes of [...noise, Buffer.from('0,'.repeat(23)), Buffer.from('0'.repeat(50))])
    expect(await recognise(library, { content: Rope.of(bytes) }, new Job(), console.error)).toEqual([]);
});
