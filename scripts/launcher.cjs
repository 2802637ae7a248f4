#!/usr/bin/env node
// Runs program.js from V8's code cache, which spares parsing it. Another Node version ignores the cache.
const { readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

const filename = `${module.path}/program.js`;
// Either cache serves any run, so a wrong guess costs only a little time.
const looksScripted = /^(find|parse|dump|strings|diff|hash)(\0|$)|\0(-b|--batch|-e)(\0|$)/.test(
  process.argv.slice(2).join('\0'),
);
const cache = `${module.path}/${looksScripted ? 'script' : 'editor'}.cache`;

function readCache() {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readCache() });
if (process.env.HEXINK_WRITE_CODE_CACHE) {
  process.on('exit', () => writeFileSync(cache, script.createCachedData()));
}
script.runInThisContext()(require);
