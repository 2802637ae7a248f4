// Makes the Nth call that changes a file go wrong. Preloaded with --require, it reads HEXINK_FAULT=HOW:N.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const CALLS = ['writeSync', 'fsync', 'renameSync', 'ftruncateSync', 'unlinkSync'];

/**
 * `kill`: SIGKILL, after half of a write. `fail`: an error, after half of a write. `break`: that error, from
 * then on. Returns a function that takes the fault away and says which call it struck, if any.
 */
function injectFault(how, step, code = 'EIO') {
  const originals = Object.fromEntries(CALLS.map((name) => [name, fs[name]]));
  let count = 0;
  let struck;
  for (const name of CALLS) {
    fs[name] = (...args) => {
      const isOutput = name === 'writeSync' && typeof args[4] !== 'number';
      if (isOutput || (how === 'break' ? ++count < step : ++count !== step)) return originals[name](...args);
      if (name === 'writeSync' && !struck) originals[name](args[0], args[1], args[2], args[3] >> 1, args[4]);
      struck ??= name;
      if (how === 'kill') process.kill(process.pid, 'SIGKILL');
      const error = Object.assign(new Error(`${code}: injected fault, ${name}`), { code });
      if (name === 'fsync') return process.nextTick(args[1], error);
      throw error;
    };
  }
  syncBuiltinESMExports();
  return () => {
    Object.assign(fs, originals);
    syncBuiltinESMExports();
    return struck;
  };
}

if (process.env.HEXINK_FAULT) {
  const [how, step] = process.env.HEXINK_FAULT.split(':');
  injectFault(how, Number(step));
}

module.exports = { injectFault };
