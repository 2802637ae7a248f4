import { HexinkError } from '../base/errors.js';
import { detectEncoding } from '../base/io/text-file.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';

const CHUNK = 64 * 1024;
const LINE_LIMIT = 65_536;

/** A fault in one line. Whoever feeds the lines adds the file and the line's number. */
export class BadLine extends Error {}

export interface LineOptions {
  /** Lets a line of any length through, in parts: says where to end one. */
  readonly placeToCut?: (text: string) => number;
  /** Asked now and then whether to stop. */
  readonly until?: () => boolean;
}

/** A text file of any size, however it was saved: UTF-16, a byte-order mark, any line ends. */
export class TextInput {
  /** Of the line being read, from 1. */
  line = 0;
  /** The first one met. */
  lineEnd: string | undefined;

  constructor(
    readonly name: string,
    private readonly content: Rope,
    private readonly job: Job,
    private readonly place: (line: number) => string = (line) => `${name}:${line}`,
  ) {}

  error(cause: string, line: number = this.line): HexinkError {
    return new HexinkError(`${this.place(line)}: ${cause}`);
  }

  /** The text, with `\n` between lines, cut anywhere. */
  async *chunks(): AsyncGenerator<string> {
    const decoder = new TextDecoder(detectEncoding(await this.content.bytes(0n, 2n)));
    let returns = '';
    for await (const chunk of this.content.chunks(this.job, CHUNK)) {
      const text = returns + decoder.decode(chunk, { stream: true });
      // A line feed may yet follow a carriage return at the end.
      returns = /\r{0,2}$/.exec(text.slice(-2))![0];
      yield this.cleaned(text.slice(0, text.length - returns.length));
    }
    yield this.cleaned(returns + decoder.decode());
  }

  /** Gives `take` each line that is not blank, from the first on. */
  async readLines(
    take: (trimmed: string, untrimmed: string) => void,
    { placeToCut, until }: LineOptions = {},
  ): Promise<void> {
    this.line = 0;
    const takeAll = (lines: readonly string[]): void => {
      for (const line of lines) {
        this.line++;
        const trimmed = line.trim();
        if (trimmed) take(trimmed, line);
      }
    };
    let rest = '';
    try {
      for await (const text of this.chunks()) {
        const lines = (rest + text).split('\n');
        rest = lines.pop()!;
        takeAll(lines);
        if (until?.()) return;
        if (rest.length <= LINE_LIMIT) continue;
        if (!placeToCut) throw this.error(`longer than ${LINE_LIMIT} characters`, this.line + 1);
        const cut = placeToCut(rest);
        takeAll([rest.slice(0, cut)]);
        rest = rest.slice(cut);
        this.line--;
      }
      if (rest) takeAll([rest]);
    } catch (error) {
      throw error instanceof BadLine ? this.error(error.message) : error;
    }
  }

  private cleaned(text: string): string {
    this.lineEnd ??= /\r\n|\r(?!\r)|\n/.exec(text)?.[0];
    return text.replace(/\r\r?\n|\r/g, '\n').replace(/[\ufeff\x1a]/g, '');
  }
}
