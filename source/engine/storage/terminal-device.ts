import { pathOfDevice } from './descriptor-path.js';
import { constants, openSync, writeSync } from './system-calls.js';

const PATHS = { output: () => pathOfDevice(1), controlling: () => '/dev/tty' };

/** A descriptor of our own on the first of these terminals that opens. */
export function openTerminal(choices: readonly (keyof typeof PATHS)[], flags: number): number | undefined {
  for (const choice of choices) {
    try {
      const path = PATHS[choice]();
      if (path) return openSync(path, flags | constants.O_NOCTTY);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Returns how many of the bytes it took. */
export const writeToTerminal = (descriptor: number, bytes: Uint8Array): number =>
  writeSync(descriptor, bytes);
