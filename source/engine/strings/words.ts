const SAMPLE = 200;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Whether text is mostly letters and spaces, with the vowels and the steady case of written language. */
export function readsLikeWords(run: string): boolean {
  const text = run.slice(0, SAMPLE).trim();
  const letters = count(text, /[\p{L}\p{M}]/gu);
  if (letters < 3 || letters < 0.55 * text.length) return false;
  // Machine code is full of capitals with no space: AWAVAUATUSH.
  if (!/[a-z\s\P{ASCII}]/u.test(text)) return false;
  if (letters + count(text, /[\s.,'’!?:-]/g) < 0.8 * text.length) return false;
  if (count(text, /\p{Ll}\p{Lu}/gu) > letters / 10 || /(\p{L})\1{3}/u.test(text)) return false;
  const latin = count(text, /[a-z]/gi);
  if (latin < letters / 2) return true;
  const vowels = count(text, /[aeiouyà-æè-ïò-öø-ü]/gi) / letters;
  const inClusters = (text.match(/[b-df-hj-np-tv-xz]{5,}/gi) ?? []).join('').length;
  return vowels >= 0.22 && vowels <= 0.7 && inClusters <= letters / 4;
}
