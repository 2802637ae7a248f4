#!/usr/bin/env node
// slow-link.cjs ROUND_TRIP_MS COMMAND...: runs a command with its input and output delayed, as over a distant link.
// HEXINK_SSH='exec slow-link.cjs 100 busybox sh #' needs no server; 'exec slow-link.cjs 100 ssh' delays all but the login.
const { spawn } = require('node:child_process');
const { setTimeout } = require('node:timers');

const [roundTrip, program, ...args] = process.argv.slice(2);
const later = (action) => setTimeout(action, roundTrip / 2);
const child = spawn(program, args);

for (const [from, to] of [
  [process.stdin, child.stdin],
  [child.stdout, process.stdout],
  [child.stderr, process.stderr],
]) {
  from.on('data', (bytes) => later(() => to.write(bytes)));
  from.on('end', () => later(() => to.end()));
  to.on('error', () => from.destroy());
}
child.on('close', (status) => {
  process.exitCode = status ?? 255;
  process.stdin.destroy();
});
