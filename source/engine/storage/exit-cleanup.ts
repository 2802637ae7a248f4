// Removes half-written temporary files when the program ends.
const cleanups = new Set<() => void>();

/** Runs every cleanup now. Call it before dying of a signal, which fires no `exit` event. */
export function removeUnfinishedOutputs(): void {
  for (const cleanup of cleanups) cleanup();
  cleanups.clear();
}

/** Runs `cleanup` if the program ends. Returns a function that cancels this. */
export function cleanUpOnExit(cleanup: () => void): () => void {
  if (cleanups.size === 0) process.on('exit', removeUnfinishedOutputs);
  cleanups.add(cleanup);
  return () => {
    cleanups.delete(cleanup);
    if (cleanups.size === 0) process.off('exit', removeUnfinishedOutputs);
  };
}
