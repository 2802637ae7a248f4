// dist/cli.cjs: the program, its parts and its caches are files beside it.
const { readFileSync } = require('node:fs');
const { kind, launch } = require('../launcher.cjs');

/* global __dirname */
const read = (name) => readFileSync(`${__dirname}/${name}`);
const name = kind === 'find' ? 'find.js' : 'program.js';
const source = read(name);
const program = {
  text: source.toString('latin1'),
  filename: `${__dirname}/${name}`,
  fingerprint: source,
  cacheFile: `${__dirname}/${kind}.cache`,
};
launch(program, require, read);
