import { useLayoutEffect, useState } from 'react';

/** A number read from Ink's layout after each render. If it has changed, React renders again at once. */
export function useMeasured(guess: number, measure: () => number): number {
  const [known, setKnown] = useState(guess);
  useLayoutEffect(() => {
    const measured = measure();
    if (measured !== known) setKnown(measured);
  });
  return known;
}
