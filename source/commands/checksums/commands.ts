import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { counted, quoted } from '../../engine/base/text/format.js';
import { algorithmNamed, ALGORITHMS, type Algorithm } from '../../engine/checksums/algorithms.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import { required, type ValueKind } from '../core/parameters.js';
import { bigintKind } from '../core/value-kinds.js';
import { awaitWhole } from '../storage/await-stream.js';

const hashing = (): Promise<typeof import('./hash.js')> => import('./hash.js');

export const ALGORITHM: ValueKind<Algorithm> = {
  label: 'ALGORITHM',
  parse: algorithmNamed,
  complete: () => ALGORITHMS,
};

const DIGEST: ValueKind<string> = {
  label: 'DIGEST',
  parse(text) {
    const digits = /^(?:0x)?((?:[\da-f]{2})+)$/.exec(text.toLowerCase())?.[1];
    if (digits) return digits;
    throw new HexinkError(`${quoted(text)} is not a digest in hex`);
  },
};

export const checksumsCommands: readonly Command[] = [
  dialogCommand(
    'hash-dialog',
    'Tools',
    'Show the checksums and digests of the selection, else of everything',
  ),
  defineCommand({
    name: 'hash',
    menu: 'Tools',
    summary: 'Give one checksum or digest of the selection, else of everything',
    parameters: { algorithm: required(ALGORITHM) },
    run: async (context, { algorithm }) => (await hashing()).answerHash(context, algorithm),
  }),
  defineCommand({
    name: 'expect-hash',
    menu: 'Tools',
    summary: 'Fail unless the selection, else everything, has this checksum or digest',
    parameters: { algorithm: required(ALGORITHM), digest: required(DIGEST) },
    run: async (context, { algorithm, digest }) => (await hashing()).expectHash(context, algorithm, digest),
  }),
  defineCommand({
    name: 'expect-size',
    menu: 'Tools',
    summary: 'Fail unless the file has this size',
    parameters: { size: required(bigintKind('SIZE')) },
    async run({ document, job }, { size }) {
      await awaitWhole(document, job);
      if (document.size === size) return;
      throw new NegativeAnswer(
        `expected a file of ${counted(size, 'byte')}, found ${counted(document.size, 'byte')}`,
      );
    },
  }),
];
