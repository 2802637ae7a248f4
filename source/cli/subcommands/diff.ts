import { required, toggle } from '../../commands/core/parameters.js';
import { pathKind } from '../../commands/core/value-kinds.js';
import { withContents } from '../../commands/storage/with-content.js';
import { TextBuffer } from '../../engine/base/io/text-buffer.js';
import { diff as compare, type DiffProgress } from '../../engine/diff/diff.js';
import { lengthOn, startOn, type Difference, type Side } from '../../engine/diff/difference.js';
import { formatListed, listingOf, PREVIEW_LENGTH } from '../../engine/diff/listing.js';
import { Pair } from '../../engine/diff/pair.js';
import { ClosedPipe, standardOutput } from '../../engine/storage/sink.js';
import { printMessage, type ExitStatus } from '../core/exit-status.js';
import { defineSubcommand } from '../core/subcommand.js';

function asJson(difference: Difference): string {
  const { kind, aOffset, aLength, bOffset, bLength } = listingOf(difference);
  return `{"kind":"${kind}","aOffset":${aOffset},"aLength":${aLength},"bOffset":${bOffset},"bLength":${bLength}}`;
}

async function asLine(difference: Difference, pair: Pair): Promise<string> {
  const firstBytes = async (side: Side): Promise<string> => {
    const length = lengthOn(difference, side);
    if (length === 0) return '-';
    const bytes = await pair[side].slice(startOn(difference, side), Math.min(length, PREVIEW_LENGTH));
    return bytes.toString('hex') + (length > PREVIEW_LENGTH ? '..' : '');
  };
  return `${formatListed(listingOf(difference), await firstBytes('a'), await firstBytes('b'))}\n`;
}

async function print(progress: AsyncIterable<DiffProgress>, pair: Pair, json: boolean): Promise<ExitStatus> {
  const out = new TextBuffer(standardOutput);
  let count = 0;
  try {
    for await (const { settled } of progress) {
      for (const difference of settled) {
        count++;
        out.write(
          json ? `${count === 1 ? '[' : ',\n'}${asJson(difference)}` : await asLine(difference, pair),
        );
      }
    }
    if (json) out.write(count === 0 ? '[]\n' : ']\n');
    out.flush();
  } catch (error) {
    if (!(error instanceof ClosedPipe)) throw error;
  }
  return count === 0 ? 0 : 1;
}

export const diff = defineSubcommand({
  name: 'diff',
  summary: 'List what was replaced, inserted and deleted to turn A into B',
  parameters: {
    a: required(pathKind('A')),
    b: required(pathKind('B')),
    json: toggle('Print the differences as one JSON array'),
    byOffset: toggle('Compare each byte with the one at the same offset'),
    quiet: toggle('Print nothing: the exit status is 1 if the files differ', 'q'),
  },
  run: ({ a, b, json, byOffset, quiet }, job) =>
    withContents([a, b], job, printMessage, async (contents) => {
      const pair = new Pair(...contents, job);
      if (!quiet) return print(compare(...contents, byOffset ? 'offsets' : 'shifts', job), pair, json);
      const { size } = pair.a;
      return size === pair.b.size && (await pair.equalAfter(0, 0, size)) === size ? 0 : 1;
    }),
});
