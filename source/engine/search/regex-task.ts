/** One run of a regex over one window. It is plain data, so that a worker can be sent it. */
export interface RegexTask {
  readonly source: string;
  readonly bytes: Uint8Array;
  /** Run on the bytes with their ASCII letters in lower case. */
  readonly foldsText: boolean;
  readonly from: number;
  readonly to: number;
  readonly step: number;
  /** 0 lets matches overlap. Otherwise they do not, and they start at least this far apart. */
  readonly spacing: number;
  /** `last` is the match that starts last, even inside another. */
  readonly wanted: 'all' | 'first' | 'last';
}

export interface RegexMatches {
  readonly starts: Uint32Array;
  readonly lengths: Uint32Array;
}

/** Empty matches are left out. This function's text runs in a worker, so it must use nothing from outside. */
export function runRegexTask(task: RegexTask): RegexMatches {
  const { source, bytes, from, to, step, spacing, wanted } = task;
  const plain = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  const text = task.foldsText ? plain.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : plain;
  const anchored = new RegExp(source, 'y');
  // Where few offsets are to be tested, trying each is quicker than searching on.
  const regex = step >= 32 || to - from <= step ? anchored : new RegExp(source, 'g');
  const starts: number[] = [];
  const lengths: number[] = [];
  let at = from;
  while (at < to && (wanted !== 'first' || starts.length === 0)) {
    regex.lastIndex = at;
    const match = regex.exec(text);
    const start = match?.index ?? (regex.sticky ? at : to);
    const length = match && start < to && (start - from) % step === 0 ? match[0].length : 0;
    if (length > 0) {
      starts.push(start);
      lengths.push(length);
    }
    const advance = length > 0 && spacing > 0 ? Math.max(length, spacing) : 1;
    at = from + Math.ceil((start + advance - from) / step) * step;
  }
  if (wanted === 'last' && starts.length > 0) {
    const end = Math.min(to, starts.at(-1)! + lengths.at(-1)!);
    for (at = end - 1 - ((end - 1 - from) % step); at >= from; at -= step) {
      anchored.lastIndex = at;
      const length = anchored.exec(text)?.[0].length;
      if (length) return { starts: Uint32Array.of(at), lengths: Uint32Array.of(length) };
    }
  }
  return { starts: new Uint32Array(starts), lengths: new Uint32Array(lengths) };
}
