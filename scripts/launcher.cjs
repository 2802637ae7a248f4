#!/usr/bin/env node
// Runs the program from V8's code cache, which spares parsing it. Another Node version ignores the cache.
const { readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

const args = process.argv.slice(2);
const has = (...words) => words.some((word) => args.includes(word));

/** The program has two caches. Either serves any run, so a wrong guess costs only a little time. */
function choose() {
  if (args[0] === 'find' && !has('-h', '--help')) return ['find.js', 'find.cache'];
  const isScripted = has('-b', '--batch', '-e', 'parse', 'dump', 'strings', 'diff', 'hash');
  return ['program.js', isScripted ? 'script.cache' : 'editor.cache'];
}

const [filename, cache] = choose().map((name) => `${module.path}/${name}`);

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
