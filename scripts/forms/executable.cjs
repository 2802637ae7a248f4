// dist/hexink-PLATFORM-ARCH: each file is an asset of a single executable application.
const { getRawAsset } = require('node:sea');
const { attempt, kind, launch, withParts } = require('../launcher.cjs');

const read = (name) => Buffer.from(getRawAsset(name));
const name = kind === 'find' ? 'find.js' : 'program.js';
const source = read(name);
const program = {
  text: source.toString('latin1'),
  filename: name,
  fingerprint: source,
  // There is none if its Node could not run where it was built.
  cachedData: attempt(() => read(`${kind}.cache`)),
};
launch(program, withParts(require, read), read);
