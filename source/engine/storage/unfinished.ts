const tidyings = new Set<() => void>();

/** For a program that is being ended, by a signal too, while it writes. */
export function removeUnfinishedOutputs(): void {
  for (const tidy of tidyings) tidy();
  tidyings.clear();
}

/** Has `tidy` run if the program ends before the function that is returned is called. */
export function beforeEnding(tidy: () => void): () => void {
  if (tidyings.size === 0) process.on('exit', removeUnfinishedOutputs);
  tidyings.add(tidy);
  return () => {
    tidyings.delete(tidy);
    if (tidyings.size === 0) process.off('exit', removeUnfinishedOutputs);
  };
}
