import type { Job } from '../base/job.js';
import type { Packing } from '../compression/packings.js';
import type { TemplateEntry } from '../templates/entry.js';
import type { TemplateLibrary } from '../templates/library.js';
import { byRank, usableTemplates } from '../templates/recognise.js';
import { isTelling, marksOf, type Mark } from './marks.js';

/** Something to look for. With a `packing` it is confirmed by decoding, and else by its template. */
export interface Format {
  readonly name: string;
  readonly signature: string;
  readonly marks: readonly Mark[];
  readonly template?: TemplateEntry;
  readonly packing?: Packing;
}

/** The four levels with a window of 32 KiB, and then a block that is stored, has the fixed codes or has its own. */
const ZLIB = [
  '(u16be(0) == 0x7801 || u16be(0) == 0x785e || u16be(0) == 0x789c || u16be(0) == 0x78da)',
  '(u8(2) < 2 || u8(2) & 6 == 2 || u8(2) & 6 == 4)',
].join(' && ');

const afterSkippable = (magic: string): string =>
  `u32le(0) >> 4 == 0x184d2a5 && hex(8 + u32le(4), 4) == '${magic}'`;

const noZeros = (from: number): string => [0, 1, 2, 3, 4].map((at) => `u8(${from + at}) > 0`).join(' && ');

/**
 * LZMA has no magic. Its header has a round size of dictionary, the content's size or none, and then a zero. Tables
 * of numbers have that too, so after a size and unusual properties the data must look compressed.
 */
const LZMA = [
  'u8(0) < 225 && u8(1) == 0 && u8(13) == 0 && u8(14) < 0x84',
  '(u8(2) > 0 && u32le(1) & 0xfffe0fff == 0 || u8(3) > 0 && u32le(1) & 0xff00ffff == 0 || u8(4) > 0 && u32le(1) & 0x800fffff == 0)',
  `(hex(5, 8) == 'ffffffffffffffff' || u64le(5) < 0x4000000000 && (u8(0) == 0x5d || u8(0) > 0 && (${noZeros(14)} || ${noZeros(19)})))`,
].join(' && ');

const STREAMS: readonly (readonly [Packing, signature: string])[] = [
  ['gzip', "hex(0, 3) == '1f8b08'"],
  ['xz', "hex(0, 6) == 'fd377a585a00'"],
  ['zstd', `hex(0, 4) == '28b52ffd' || ${afterSkippable('28b52ffd')}`],
  ['bzip2', "hex(0, 3) == '425a68' && (hex(4, 6) == '314159265359' || hex(4, 6) == '177245385090')"],
  ['lz4', `hex(0, 4) == '04224d18' || hex(0, 4) == '02214c18' || ${afterSkippable('04224d18')}`],
  ['zlib', ZLIB],
  ['lzma', LZMA],
];

function formatOf(template: TemplateEntry): Format {
  const { signature = '0', isScanned = true } = template.heading;
  return {
    name: template.name,
    signature,
    marks: isScanned ? marksOf(signature).filter(isTelling) : [],
    template,
  };
}

export const canBeScannedFor = (template: TemplateEntry): boolean => formatOf(template).marks.length > 0;

/** All that can be scanned for. Of two that fit at one offset, the earlier is taken. */
export async function formatsOf(
  library: TemplateLibrary,
  job: Job,
  warn: (message: string) => void,
): Promise<Format[]> {
  const entries = await usableTemplates(library, job, warn);
  const streams = STREAMS.map(([packing, signature]): Format => {
    const template = entries.find(({ name }) => name === packing);
    return { name: packing, signature, marks: marksOf(signature), packing, template };
  });
  const templates = entries
    .filter((entry) => !streams.some(({ template }) => template === entry))
    .sort(byRank)
    .map(formatOf)
    .filter(({ marks }) => marks.length > 0);
  // What a user has written for a kind of stream comes before the bare stream.
  const own = templates.filter(({ template }) => template!.rank > 0);
  return [...own, ...streams, ...templates.slice(own.length)];
}
