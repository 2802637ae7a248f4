import { extname } from 'node:path';
import { scopeOfSize } from '../../commands/core/grammar/offset.js';
import { option, required, toggle, type ValueKind } from '../../commands/core/parameters.js';
import { bigintKind, choiceKind, integerKind, pathKind, RANGE } from '../../commands/core/value-kinds.js';
import { HexinkError } from '../../engine/base/errors.js';
import { prepareConversion, type Conversion } from '../../engine/convert/convert.js';
import { CONVERT_FORMATS, formatOfName, isRecordFormat } from '../../engine/convert/formats.js';
import { sniffRecordFormat } from '../../engine/convert/record-file.js';
import { Rope } from '../../engine/document/rope.js';
import { openStore } from '../../engine/storage/stores/open-store.js';
import { printWarning } from '../core/exit-status.js';
import { defineSubcommand } from '../core/subcommand.js';
import { WRITABLE, writeOutput } from '../core/write-output.js';

const FORMAT = { ...choiceKind(CONVERT_FORMATS, 'FORMAT'), label: 'F' };

/** A number as everywhere else, except that two digits which are no decimal number, such as `ff` or `00`, are hex. */
const BYTE: ValueKind<number> = {
  label: 'BYTE',
  parse: (text) =>
    integerKind('BYTE', 0, 255).parse(/^(?![1-9]\d$)[\da-f]{2}$/i.test(text) ? `0x${text}` : text),
};

export const convert = defineSubcommand({
  name: 'convert',
  summary: 'Convert between binary, Intel HEX, S-records, base64 and dumps',
  parameters: {
    input: required(pathKind('IN')),
    output: required(pathKind('OUT')),
    from: option(FORMAT, `Format of IN: ${CONVERT_FORMATS.join(', ')} (default: by extension, else bin)`),
    to: option(FORMAT, 'Format of OUT (default: by extension, else bin)'),
    base: option(
      bigintKind('ADDRESS'),
      "Address of a binary's first byte; with no binary, move the data there",
    ),
    fill: option(BYTE, 'Fill gaps with this byte (default 0xff where the output cannot have gaps)'),
    range: option(RANGE, 'Convert these addresses only'),
    maxGap: option(bigintKind('SIZE'), 'Refuse to fill more than this (default 64M)'),
    start: option(bigintKind('ADDRESS'), 'Start address to put in ihex or srec'),
    recordLength: option(integerKind('N', 1, 255), 'Data bytes a record of ihex or srec (default 16)'),
    endian: option(choiceKind(['big', 'little']), 'Byte order of the words of a dump that does not show it'),
    offsets: option(
      choiceKind(['hex', 'dec', 'oct']),
      'Radix of the offsets of a dump that does not show it',
    ),
    crlf: toggle('End the lines of ihex or srec with CR LF'),
    writable: WRITABLE,
  },
  async run({ input, output, range, crlf, writable, ...args }, job) {
    const named = { from: args.from ?? formatOfName(input), to: args.to ?? formatOfName(output) };
    const { from = 'bin', to = 'bin' } = named;
    if (from === 'bin' && to === 'bin' && !(named.from && named.to)) {
      const [flag, path] =
        named.from || (!named.to && extname(output)) ? ['--to', output] : ['--from', input];
      throw new HexinkError(`cannot tell the format of ${path}; give ${flag} ${CONVERT_FORMATS.join('|')}`);
    }
    if (!isRecordFormat(to) && (crlf || args.start !== undefined || args.recordLength)) {
      throw new HexinkError('--start, --record-length and --crlf are for writing ihex or srec');
    }
    const store = await openStore(input, { readOnly: true, job, warn: printWarning });
    try {
      const content = Rope.over(store.source);
      const conversion: Conversion = {
        ...args,
        from: !args.from && isRecordFormat(from) ? ((await sniffRecordFormat(content)) ?? from) : from,
        to,
        range: range && ((image) => range(scopeOfSize(image.content.size, image.base))),
        lineEnd: crlf ? '\r\n' : undefined,
        warn: printWarning,
      };
      await writeOutput(
        output,
        await prepareConversion(store.name, content, conversion, job),
        { writable },
        job,
      );
      return 0;
    } finally {
      await store.close?.();
    }
  },
});
