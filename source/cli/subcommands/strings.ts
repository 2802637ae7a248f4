import { option, rest, toggle, defaultIfBare } from '../../commands/core/parameters.js';
import { integerKind, pathKind, RANGE } from '../../commands/core/value-kinds.js';
import { MIN_LENGTH, STRING_ENCODING } from '../../commands/strings/commands.js';
import { ByteBuffer } from '../../engine/base/io/byte-buffer.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { standardOutput } from '../../engine/storage/sink.js';
import { DEFAULT_MIN_LENGTH } from '../../engine/strings/encodings.js';
import { listing } from '../../engine/strings/listing.js';
import { finderFor, scanStrings } from '../../engine/strings/scan.js';
import { BASE } from '../core/base-flag.js';
import { defineSubcommand } from '../core/subcommand.js';
import { FeedInputs } from './feed-input.js';

export const strings = defineSubcommand({
  name: 'strings',
  summary: 'List the text in files',
  usage: ['PATH... [options]'],
  parameters: {
    paths: rest(pathKind('PATH')),
    length: option(
      defaultIfBare(MIN_LENGTH),
      `The fewest characters in a run, 1 to 64 (default ${DEFAULT_MIN_LENGTH})`,
      't',
    ),
    indent: toggle('Indent the runs that read like words', 'i'),
    level: option(
      defaultIfBare(integerKind('1|2|3', 1, 3)),
      '1: one run a line (default); 2: an annotation file, with a block for each run; 3: with a tag too',
      'v',
    ),
    recursive: toggle('Enter folders', 'r'),
    encoding: option(STRING_ENCODING, 'ascii (default), utf8, utf16le or utf16be'),
    range: option(RANGE, 'Read this part only'),
    base: BASE,
  },
  async run(args, job) {
    const { length = DEFAULT_MIN_LENGTH, level = 1, encoding = 'ascii' } = args;
    const inputs = await FeedInputs.of(args.paths, args.recursive);
    const [finder, out] = [finderFor(encoding), new ByteBuffer(standardOutput)];
    const isLabelled = inputs.locations.length > 1 || args.recursive;
    await inputs.forEach(args, job, async ({ name, feed, range, addresses }) => {
      if (isLabelled) out.text(`; ${escapeControls(name)}\n`);
      const listener = listing(finder, out, { encoding, level, indentWords: args.indent, addresses });
      await scanStrings(feed, range, finder, length, listener, job);
      out.flush();
    });
    return inputs.status;
  },
});
