// dist/hexink.cjs. Node scans all of it on every run, and is quickest over a comment. So each file that it holds
// is a comment in a function of FILES, whose text V8 gives back without copying it.
const { statSync } = require('node:fs');
const { attempt, launch, withParts } = require('../launcher.cjs');

/* global DIGEST, FILES */
const commentOf = (name) => String(FILES[name]).slice('()=>{//'.length, -'\n}'.length);
const read = (name) => require('node:zlib').brotliDecompressSync(Buffer.from(commentOf(name), 'base64'));
const filename = process.argv[1];
const program = {
  text: commentOf('program.js'),
  filename,
  // The time tells of a change that no build made.
  fingerprint: Buffer.from(`${DIGEST} ${attempt(() => statSync(filename).mtimeMs)}`),
};
launch(program, withParts(require, read), read);
