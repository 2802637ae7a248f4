import { ALGORITHM } from '../../commands/checksums/commands.js';
import { scopeOfSize, type RangeSpec } from '../../commands/core/grammar/offset.js';
import { option, rest, toggle } from '../../commands/core/parameters.js';
import { pathKind, RANGE } from '../../commands/core/value-kinds.js';
import { rangeOfStream } from '../../commands/storage/await-stream.js';
import { withContents } from '../../commands/storage/with-content.js';
import { Cancelled, describeError, HexinkError } from '../../engine/base/errors.js';
import { fstatSync } from '../../engine/base/io/files.js';
import type { Job } from '../../engine/base/job.js';
import { MAX_SIZE } from '../../engine/base/range.js';
import { toJson } from '../../engine/base/text/format.js';
import { bytesOfName } from '../../engine/base/text/raw-bytes.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { ALGORITHMS, type Algorithm } from '../../engine/checksums/algorithms.js';
import { createChecksum, digestsOf } from '../../engine/checksums/checksum.js';
import { ClosedPipe, standardOutput } from '../../engine/storage/sink.js';
import { inputChunks, isStream } from '../../engine/storage/stores/input-chunks.js';
import { reportFailure, printMessage, type ExitStatus } from '../core/exit-status.js';
import { expandPaths } from '../core/expand-paths.js';
import { defineSubcommand } from '../core/subcommand.js';

const EVERYTHING: RangeSpec = ({ bounds }) => bounds;

async function digestOf(location: string, algorithm: Algorithm, range: RangeSpec, job: Job): Promise<Buffer> {
  const streamed = isStream(location) ? rangeOfStream(range) : undefined;
  if (!streamed) {
    return withContents([location], job, printMessage, async ([content]) => {
      const { start, end } = range(scopeOfSize(content.size));
      return (await digestsOf(content.slice(start, end), [algorithm], job))[0]!;
    });
  }
  const checksum = createChecksum(algorithm);
  let size = 0n;
  for await (const chunk of inputChunks(location, job, { start: 0n, end: streamed.end })) {
    checksum.update(chunk.subarray(Math.max(0, Number(streamed.start - size))));
    size += BigInt(chunk.length);
  }
  if (size < (streamed.end === MAX_SIZE ? streamed.start : streamed.end)) range(scopeOfSize(size));
  return checksum.digest();
}

/** As coreutils print it: a name with a backslash or a line break is escaped, and its line says so. */
function formatLine(digest: string, name: string): Uint8Array {
  const escaped = name.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  const shown = fstatSync(1).isCharacterDevice() ? escapeControls(escaped) : escaped;
  return bytesOfName(`${escaped === name ? '' : '\\'}${digest}  ${shown}\n`);
}

export const hash = defineSubcommand({
  name: 'hash',
  summary: 'Print a checksum or digest of each file',
  usage: ['FILE...'],
  parameters: {
    files: rest(pathKind('FILE')),
    algorithm: option(ALGORITHM, `${ALGORITHMS.join(', ')} (default sha256)`, 'a'),
    range: option(RANGE, 'Take this part of each file only'),
    json: toggle('Print one JSON object for each file'),
  },
  async run({ files, algorithm = 'sha256', range = EVERYTHING, json }, job) {
    if (files.length === 0 && fstatSync(0).isCharacterDevice()) {
      throw new HexinkError('FILE is missing; usage: hexink hash FILE...');
    }
    let status: ExitStatus = 0;
    const onError = (error: unknown, file?: string): void => {
      if (error instanceof Cancelled || error instanceof ClosedPipe) throw error;
      status = reportFailure(
        error,
        file && !` ${describeError(error)}`.includes(` ${file}`) ? file : undefined,
      );
    };
    for (const file of files.length === 0 ? ['-'] : await expandPaths(files, { onError })) {
      try {
        const digest = (await digestOf(file, algorithm, range, job)).toString('hex');
        standardOutput(json ? `${toJson({ file, algorithm, digest })}\n` : formatLine(digest, file));
      } catch (error) {
        onError(error, file);
      }
    }
    return status;
  },
});
