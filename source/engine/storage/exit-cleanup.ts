const cleanups = new Set<() => void>();

/** For a program that is being ended, by a signal too, while it writes. */
export function removeUnfinishedOutputs(): void {
  for (const cleanup of cleanups) cleanup();
  cleanups.clear();
}

/** Has `tidy` run if the program ends before the function that is returned is called. */
export function cleanUpOnExit(cleanup: () => void): () => void {
  if (cleanups.size === 0) process.on('exit', removeUnfinishedOutputs);
  cleanups.add(cleanup);
  return () => {
    cleanups.delete(cleanup);
    if (cleanups.size === 0) process.off('exit', removeUnfinishedOutputs);
  };
}
