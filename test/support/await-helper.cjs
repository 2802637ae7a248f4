// Preloaded with --require, it holds a search up until its second thread has ruled out a chunk, and says so.
const { writeSync } = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const os = require('node:os');
const threads = require('node:worker_threads');

os.availableParallelism = () => 2;
threads.Worker = class extends threads.Worker {
  constructor(code, options) {
    super(code, options);
    const { verdicts } = options.workerData;
    for (let waits = 0; waits < 4000 && Atomics.load(verdicts, 1) === 0; waits++)
      Atomics.wait(verdicts, 1, 0, 5);
    if (Atomics.load(verdicts, 1) > 0) writeSync(2, 'the helper ruled out a chunk\n');
  }
};
syncBuiltinESMExports();
