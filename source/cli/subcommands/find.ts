import { required, rest, toggle, type Arguments } from '../../commands/core/parameters.js';
import { pathKind } from '../../commands/core/value-kinds.js';
import { PATTERN, SEARCH_FLAGS } from '../../commands/search/parameters.js';
import { parsePattern } from '../../commands/search/pattern.js';
import { rangeOfStream } from '../../commands/storage/await-stream.js';
import { Cancelled, HexinkError } from '../../engine/base/errors.js';
import { fstatSync } from '../../engine/base/io/files.js';
import { TextBuffer } from '../../engine/base/io/text-buffer.js';
import type { Job } from '../../engine/base/job.js';
import { MAX_SIZE, type Range } from '../../engine/base/range.js';
import { formatOffset, toJson } from '../../engine/base/text/format.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { addressesFrom, type AddressMap } from '../../engine/document/byte-source.js';
import { Rope } from '../../engine/document/rope.js';
import type { Pattern } from '../../engine/search/pattern.js';
import { lengthAt, type Hits, type Query } from '../../engine/search/query.js';
import { findAll, limited } from '../../engine/search/search.js';
import { unbrokenStretches } from '../../engine/search/stretches.js';
import { Skipped } from '../../engine/search/window-reader.js';
import { ClosedPipe, standardOutput } from '../../engine/storage/sink.js';
import { inputChunks, isStream } from '../../engine/storage/stores/input-chunks.js';
import { displayName } from '../../engine/storage/stores/location.js';
import { openStore } from '../../engine/storage/stores/open-store.js';
import { BASE } from '../core/base-flag.js';
import { reportFailure, printMessage, type ExitStatus } from '../core/exit-status.js';
import { expandPaths } from '../core/expand-paths.js';
import { defineSubcommand } from '../core/subcommand.js';

const PARAMETERS = {
  pattern: required(PATTERN),
  files: rest(pathKind('FILE')),
  ...SEARCH_FLAGS,
  base: BASE,
  recursive: toggle('Enter folders', 'r'),
  count: toggle('Print only how many hits there are', 'c'),
  json: toggle('Print JSON, one object a line'),
};

type Flags = Arguments<typeof PARAMETERS>;

/** The search of one file. `label` is its name where there are several. */
class FileSearch {
  private count = 0;
  private readonly out = new TextBuffer(standardOutput);

  constructor(
    private readonly pattern: Pattern,
    private readonly flags: Flags,
    private readonly job: Job,
    private readonly label: string | undefined,
  ) {}

  /** True if there was a hit. */
  async run(location: string): Promise<boolean> {
    const { flags } = this;
    const { backward, base = 0n } = flags;
    const isStreamed = isStream(location) && !backward;
    const range =
      isStreamed && (flags.range ? rangeOfStream(flags.range, base) : { start: 0n, end: MAX_SIZE });
    await (range ? this.searchStream(location, range) : this.searchStore(location));
    if (flags.count) this.line(String(this.count), { count: this.count });
    this.out.flush();
    return this.count > 0;
  }

  private queryOn(range: Range): Query {
    const { step = 1n, invert, backward } = this.flags;
    return { pattern: this.pattern, range, step, invert, backward };
  }

  private get hitsLeft(): number {
    return (this.flags.limit ?? Infinity) - this.count;
  }

  private async searchStream(location: string, range: Range): Promise<void> {
    const { findInStream } = await import('../../engine/search/search-stream.js');
    const hits = findInStream(inputChunks(location, this.job, range), this.queryOn(range), this.job);
    await this.print(limited(hits, this.hitsLeft), addressesFrom(this.flags.base ?? 0n));
  }

  private async searchStore(location: string): Promise<void> {
    const { flags, job } = this;
    const store = await openStore(location, { readOnly: true, job, warn: printMessage });
    try {
      const content = Rope.over(store.source);
      const addresses = (flags.base === undefined && store.addresses) || addressesFrom(flags.base ?? 0n);
      const bounds = { start: 0n, end: content.size };
      const whole = flags.range?.({ bounds, addresses, caret: 0n }) ?? bounds;
      const skipped = new Skipped();
      for (const range of unbrokenStretches(addresses, whole, flags.backward)) {
        if (this.hitsLeft === 0) break;
        await this.print(
          findAll(content, this.queryOn(range), job, { limit: this.hitsLeft, skipped }),
          addresses,
        );
      }
      if (skipped.first) printMessage(`${displayName(location)}: warning: ${skipped.describe(addresses)}`);
    } finally {
      await store.close?.();
    }
  }

  private async print(batches: AsyncIterable<Hits>, addresses: AddressMap): Promise<void> {
    for await (const hits of batches) {
      this.count += hits.starts.length;
      if (this.flags.count) continue;
      for (let index = 0; index < hits.starts.length; index++) {
        const offset = addresses.toAddress(hits.base + BigInt(hits.starts[index]!));
        this.line(formatOffset(offset), { offset, length: lengthAt(hits, index) });
      }
      this.out.flush();
    }
  }

  private line(text: string, data: object): void {
    const { label: file } = this;
    if (this.flags.json) this.out.write(`${toJson({ file, ...data })}\n`);
    else this.out.write(file === undefined ? `${text}\n` : `${escapeControls(file)}:${text}\n`);
  }
}

async function run(flags: Flags, job: Job): Promise<ExitStatus> {
  const pattern = parsePattern(flags.pattern, flags);
  const files = flags.files.length === 0 && !fstatSync(0).isCharacterDevice() ? ['-'] : flags.files;
  if (files.length === 0) throw new HexinkError('FILE is missing; usage: hexink find PATTERN FILE...');
  let hasFailed = false;
  let hasFound = false;
  const onError = (error: unknown, context?: string): void => {
    if (error instanceof Cancelled || error instanceof ClosedPipe) throw error;
    hasFailed = true;
    reportFailure(error, context);
  };
  const locations = await expandPaths(files, { recursive: flags.recursive, onError });
  const areSeveral = Math.max(locations.length, files.length) > 1 || flags.recursive;
  for (const location of locations) {
    try {
      hasFound =
        (await new FileSearch(pattern, flags, job, areSeveral ? location : undefined).run(location)) ||
        hasFound;
    } catch (error) {
      onError(error, areSeveral && !String(error).includes(location) ? location : undefined);
    }
  }
  return hasFailed ? 2 : hasFound ? 0 : 1;
}

export const find = defineSubcommand({
  name: 'find',
  summary: 'Print the offsets at which bytes, text, numbers or a regex occur',
  usage: ['PATTERN FILE...'],
  parameters: PARAMETERS,
  run,
});
