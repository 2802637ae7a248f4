import { describeError } from '../../base/errors.js';
import { DataMismatch, Suspended } from '../interruptions.js';

const loaded = new Map<string, { readonly value: unknown } | { readonly interruption: Error }>();

/** Code that loads on demand, for a caller that cannot wait: it is suspended until the code is there. */
export function whenLoaded<T>(name: string, load: () => Promise<T>): T {
  let state = loaded.get(name);
  if (!state) {
    const finished = load().then(
      (value) => loaded.set(name, { value }),
      (error: unknown) => loaded.set(name, { interruption: new DataMismatch(describeError(error)) }),
    );
    loaded.set(name, (state = { interruption: new Suspended(finished) }));
  }
  if ('value' in state) return state.value as T;
  throw state.interruption;
}
