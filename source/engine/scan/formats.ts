import type { Job } from '../base/job.js';
import type { Packing } from '../compression/packings.js';
import type { TemplateEntry } from '../templates/entry.js';
import type { TemplateLibrary } from '../templates/library.js';
import { byRank, usableTemplates } from '../templates/recognise.js';

/** Something to look for. With a `packing` it is confirmed by decoding, and else by its template. */
export interface Format {
  readonly name: string;
  readonly signature: string;
  readonly template?: TemplateEntry;
  readonly packing?: Packing;
}

const oneOf = (read: string, values: readonly number[]): string =>
  `(${values.map((value) => `${read}==${value}`).join('||')})`;

const ZLIB_HEADERS = [0x7801, 0x785e, 0x789c, 0x78da];
/** A dictionary has 2^n or 3 * 2^n bytes, or whole MiB. */
const LZMA_DICTIONARY = `(u32le(1) & 0xff000fff == 0 && u8(2) > 0 && u8(3) < 2 || u8(2) == 0 && u8(3) > 0 && u8(4) == 0 || u32le(1) & 0x800fffff == 0 && u8(4) > 0) && u8(1) == 0`;
const afterSkippable = (magic: string): string =>
  `u32le(0) >> 4 == 0x184d2a5 && hex(8 + u32le(4), 4) == '${magic}'`;

const STREAMS: readonly (readonly [Packing, signature: string])[] = [
  ['gzip', `hex(0, 3) == '1f8b08' && u8(3) < 32`],
  ['xz', `hex(0, 6) == 'fd377a585a00'`],
  ['zstd', `hex(0, 4) == '28b52ffd' || ${afterSkippable('28b52ffd')}`],
  ['bzip2', `hex(0, 3) == '425a68' && (hex(4, 6) == '314159265359' || hex(4, 6) == '177245385090')`],
  ['lz4', `hex(0, 4) == '04224d18' || hex(0, 4) == '02214c18' || ${afterSkippable('04224d18')}`],
  ['zlib', oneOf('u16be(0)', ZLIB_HEADERS)],
  [
    'lzma',
    `u8(0) < 225 && ${LZMA_DICTIONARY} && (hex(5, 8) == 'ffffffffffffffff' || u8(0) > 0 && u64le(5) < 0x1000000000) && u8(13) == 0 && u8(14) < 0x84 && u32be(15) > 0`,
  ],
];

/** All that has a signature. Of two that fit at one offset, the earlier is taken. */
export async function formatsOf(
  library: TemplateLibrary,
  job: Job,
  warn: (message: string) => void,
): Promise<Format[]> {
  const entries = await usableTemplates(library, job, warn);
  const streams = STREAMS.map(([packing, signature]): Format => {
    const template = entries.find(({ name }) => name === packing);
    return { name: packing, signature, packing, template };
  });
  const templates = entries
    .filter((entry) => entry.heading.signature && !streams.some(({ template }) => template === entry))
    .sort(byRank)
    .map((template): Format => ({ name: template.name, signature: template.heading.signature!, template }));
  // What a user has written for a kind of stream comes before the bare stream.
  const own = templates.filter(({ template }) => template!.rank > 0);
  return [...own, ...streams, ...templates.slice(own.length)];
}
