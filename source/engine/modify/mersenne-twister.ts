// MT19937, as Matsumoto and Nishimura define it, with their seeding from an array of words.

const N = 624;
const M = 397;

function seeded(key: readonly number[]): Int32Array {
  const state = new Int32Array(N);
  const spread = (index: number, factor: number): number =>
    Math.imul(state[index - 1]! ^ (state[index - 1]! >>> 30), factor);
  state[0] = 19650218;
  for (let index = 1; index < N; index++) state[index] = spread(index, 1812433253) + index;
  for (let step = 0, index = 1; step < 2 * N - 1; step++) {
    const word = step % key.length;
    if (step < N) state[index] = (state[index]! ^ spread(index, 1664525)) + key[word]! + word;
    else state[index] = (state[index]! ^ spread(index, 1566083941)) - index;
    if (++index === N) [state[0], index] = [state[N - 1]!, 1];
  }
  state[0] = 0x80000000;
  return state;
}

/** Fills `target`, whose length is a multiple of 4, with the first outputs for this key, low byte first. */
export function mersenneTwister(key: readonly number[], target: Uint8Array): void {
  const state = seeded(key);
  const view = new DataView(target.buffer, target.byteOffset, target.length);
  for (let at = 0, index = 0; at < target.length; at += 4) {
    const next = index === N - 1 ? 0 : index + 1;
    const joined = (state[index]! & 0x80000000) | (state[next]! & 0x7fffffff);
    let word =
      state[index < N - M ? index + M : index + M - N]! ^ (joined >>> 1) ^ (-(joined & 1) & 0x9908b0df);
    state[index] = word;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    view.setInt32(at, word ^ (word >>> 18), true);
    index = next;
  }
}
