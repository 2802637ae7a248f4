import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { MAX_SIZE, type Range } from '../base/range.js';
import { addressesFrom, type AddressMap } from '../document/byte-source.js';
import { Dumper } from './dumper.js';
import type { Feed } from './feed.js';
import { defaultStyle, formatAddress, rowLayout, type RowStyle } from './layout.js';
import { textPaper } from './text-paper.js';

export interface ClassicOptions {
  readonly range?: Range;
  readonly addresses?: AddressMap;
  readonly width?: number;
  readonly style?: RowStyle;
  /** False is `hexdump -v`. `xxd` never collapses. */
  readonly collapse?: boolean;
}

/** Writes what plain `xxd` or `hexdump -C` would. */
export async function writeClassicDump(
  dialect: 'xxd' | 'hexdump',
  feed: Feed,
  sink: Sink,
  job: Job,
  options: ClassicOptions = {},
): Promise<void> {
  const { range = { start: 0n, end: MAX_SIZE }, addresses = addressesFrom(0n) } = options;
  const layout = rowLayout(options.style ?? defaultStyle(dialect), options.width ?? 16);
  const collapse = dialect === 'hexdump' && options.collapse !== false;
  const paper = textPaper(sink, false);
  const end = await new Dumper(feed, paper, { range, addresses, collapse }, job).write(range, layout);
  if (dialect === 'hexdump' && end > 0n)
    paper.line([{ text: formatAddress(addresses.toAddress(end), layout) }]);
  await paper.finish();
}
