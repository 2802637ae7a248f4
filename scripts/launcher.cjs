#!/usr/bin/env node
// Runs hexink.cjs from V8's code cache, which spares parsing it. Another Node version ignores the cache.
const { readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

const program = `${module.path}/hexink.cjs`;
const cache = `${module.path}/hexink.cache`;

function readCache() {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

// The wrapper's last two characters turn the program's #! line into a comment.
const source = `(function(require,__filename){//${readFileSync(program, 'latin1')}\n})`;
const script = new Script(source, { filename: program, cachedData: readCache() });
if (process.env.HEXINK_WRITE_CODE_CACHE) {
  process.on('exit', () => writeFileSync(cache, script.createCachedData()));
}
script.runInThisContext()(require, program);
