// The lists of the growth suite. Each workload writes its inputs into the current folder, and gives its command.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { hexink, type CommandLine } from './harness.js';

export interface Workload {
  readonly name: string;
  /** The usual length of the list. */
  readonly count: number;
  prepare(count: number): CommandLine;
}

const HEXINK = hexink();
const LIBRARY = new URL('library/index.js', pathToFileURL(HEXINK[1]!)).href;

const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
/** Every number below `count` once, in an order that jumps about. */
const scattered = (index: number, count: number): number => (index * 7919) % count;
const hex = (offset: number): string => `0x${offset.toString(16)}`;

function file(name: string, content: string | Uint8Array): string {
  writeFileSync(name, content);
  return name;
}

/** Records of 16 bytes that differ, and start with `mark`. */
const records = (count: number, name: string = 'data', mark: string = 'HIT!'): string =>
  file(name, times(count + 1, (index) => mark + String(scattered(index, 1e9)).padStart(12, '.')).join(''));

const script = (count: number, lines: (string | string[])[], ...flags: string[]): CommandLine => [
  ...HEXINK,
  records(count),
  '--batch',
  '--script',
  file('script', lines.flat().join('\n')),
  ...flags,
];

const library = (count: number, code: string): CommandLine => [
  process.execPath,
  '--input-type=module',
  '-e',
  `import { open } from '${LIBRARY}';
  const session = await open('${records(count)}');
  const spans = Array.from({ length: ${count} }, (_, i) => BigInt(i) * 16n).map((start) => ({ start, end: start + 4n }));
  ${code};
  await session.close();`,
];

const TAG_SHAPES = {
  nested: (index: number, size: number) => [index * 50, size - 1 - index * 50],
  staggered: (index: number, size: number) => [index * 50, size / 2 + index * 50],
  identical: (_index: number, size: number) => [0, size - 1],
} as const;

/** Arguments for a file of 104 bytes a tag, with long tags that all overlap. */
export function taggedFile(
  count: number,
  shape: keyof typeof TAG_SHAPES,
): [file: string, ...flags: string[]] {
  const data = records(count * 6.5);
  const blocks = times(count, (index) => {
    const [first, last] = TAG_SHAPES[shape](index, count * 104);
    return `${hex(index * 96)}\n[${hex(first!)}-${hex(last!)}] tag ${index}\n`;
  });
  return [data, '--annotations', file('tags', blocks.join(''))];
}

const workload = (name: string, count: number, prepare: Workload['prepare']): Workload => ({
  name,
  count,
  prepare,
});
const tagDump = (shape: keyof typeof TAG_SHAPES, name: string, ...flags: string[]): Workload =>
  workload(`Dump of ${shape} tags, ${name}`, 1000, (n) => [
    ...HEXINK,
    'dump',
    ...taggedFile(n, shape),
    ...flags,
  ]);

const addBookmark = (record: number): string => `bookmark-add --range ${record * 16}:4`;
const insertion = (record: number): string[] => [`goto ${record * 16 + 8}`, 'insert 00'];
const insertions = (count: number): string[] => times(count, (i) => insertion(scattered(i, count))).flat();
const fileNames = (count: number): string[] => times(count, (i) => file(`file${i}`, 'HIT!'));

export const WORKLOADS: readonly Workload[] = [
  workload('`bookmark-add`, ascending', 2000, (n) => script(n, times(n, addBookmark))),
  workload('`bookmark-add`, descending', 2000, (n) => script(n, times(n, addBookmark).reverse())),
  workload('`bookmark-add`, all at one offset', 1000, (n) =>
    script(
      n,
      times(n, (i) => `bookmark-add b${i}`),
    ),
  ),
  workload('`bookmark-add`, scattered, between insertions', 1000, (n) =>
    script(n, [...times(n, (i) => [addBookmark(scattered(i, n)), ...insertion(scattered(i, n))]), 'save']),
  ),
  workload('`bookmark-edit` and `bookmark-remove`', 1000, (n) =>
    script(n, [
      'bookmark-hits text:HIT!',
      ...times(n, (i) => [
        `bookmark-edit ${1 + scattered(i, n - i)} --size 2`,
        `bookmark-remove ${1 + scattered(i, n - i)}`,
      ]),
    ]),
  ),
  workload('Bookmarks added and removed by the library', 1000, (n) =>
    library(
      n,
      `const added = spans.flatMap((span) => session.addBookmarks([{ spans: [span] }]));
      for (const { id } of added) session.removeBookmarks([id])`,
    ),
  ),
  tagDump('nested', 'plain'),
  tagDump('staggered', 'in colour', '--color', 'always'),
  tagDump('identical', 'as HTML', '--format', 'html'),
  workload('`print` of nested tags, as HTML', 1000, (n) => [
    ...HEXINK,
    ...taggedFile(n, 'nested'),
    '--batch',
    '-e',
    'print out.html',
  ]),
  workload('`annotate` of ten spans, among tags', 1000, (n) => [
    ...HEXINK,
    ...taggedFile(n, 'nested'),
    '--batch',
    ...['-e', `select ${times(10, (i) => `${i * 2}:1`).join(' ')}`, '-e', 'annotate note'],
  ]),
  workload('Hits: `find-all`, `bookmark-hits`, `replace-all`', 9000, (n) =>
    script(n, ['find-all text:HIT!', 'bookmark-hits text:HIT!', 'replace-all text:HIT! 00', 'save']),
  ),
  workload('`find-next`', 1000, (n) => script(n, ['find text:HIT!', times(n, () => 'find-next')])),
  workload('Tabs opened, shown and closed', 100, (n) =>
    script(n, [
      fileNames(n).map((name) => `open ${name}`),
      times(n, () => 'tab-next'),
      times(n, () => 'close'),
    ]),
  ),
  workload('Files of a batch run that each replace an export', 100, (n) => [
    ...HEXINK,
    ...fileNames(n),
    '--batch',
    ...['-e', 'select 0..4', '-e', 'write-selection out --force'],
  ]),
  workload('Files of a batch run', 100, (n) => [
    ...HEXINK,
    ...fileNames(n),
    '--batch',
    '-e',
    'write 00',
    '-e',
    'save',
  ]),
  workload('Edits, undone, redone and saved', 1000, (n) =>
    script(n, [
      insertions(n),
      times(n, () => 'undo'),
      times(n, () => 'redo'),
      'changes',
      'save',
      times(n, () => 'undo'),
    ]),
  ),
  workload('Lines of a script, with jumps', 10_000, (n) =>
    script(
      n,
      times(n, (i) => (i % 3 === 2 ? 'jump-back' : `goto ${i}`)),
    ),
  ),
  workload('Commands given by `-e`', 1000, (n) =>
    script(n, [], ...times(n, (i) => ['-e', `goto ${i}`]).flat()),
  ),
  workload('Commands queued by the library', 4000, (n) =>
    library(n, 'await Promise.all(spans.map(({ start }) => session.run(`goto ${start}`)))'),
  ),
  workload('Listeners', 10_000, (n) =>
    library(
      n,
      "const stops = spans.map(() => session.on('caret', () => {})); await session.run('right'); stops.forEach((stop) => stop())",
    ),
  ),
  workload('Selected spans: hashed, filled, printed', 1000, (n) =>
    script(n, [
      `select ${times(n, (i) => `${i * 16}:4`).join(' ')}`,
      'hash crc32',
      'print out.txt --selection',
      'fill 00',
      'undo',
    ]),
  ),
  workload('Selected spans: deleted', 1000, (n) =>
    script(n, [`select ${times(n, (i) => `${i * 16}:4`).join(' ')}`, 'delete', 'undo', 'redo', 'save']),
  ),
  workload('Differences, listed and visited', 1000, (n) =>
    script(n, [
      `diff-view ${records(n, 'other', 'hit?')} --by-offset`,
      'diff-list',
      times(n, () => 'diff-next'),
    ]),
  ),
  // An edit has the 16 KiB on either side compared again, so even the shorter file must be far longer than that.
  workload('Differences taken over', 500, (n) => [
    ...HEXINK,
    file('a', 'A'.padEnd(1024).repeat(n + 1)),
    '--batch',
    '--script',
    file(
      'script',
      [
        `diff-view ${file('b', 'B'.padEnd(1024).repeat(n + 1))} --by-offset`,
        ...times(n, () => 'diff-next\ndiff-fetch'),
      ].join('\n'),
    ),
  ]),
  workload('Strings', 20_000, (n) => [
    ...HEXINK,
    file('data', 'a run of some length\0'.repeat(n)),
    '--batch',
    '-e',
    'strings',
  ]),
  workload('Applied templates', 300, (n) =>
    script(n, [
      `template-load ${file('t.json', '{"TemplateName":"t","Data":{"Fields":[{"name":"a","type":"uint32"}]}}')}`,
      ...times(n, (i) => [`template-apply t ${i * 16}`, `goto ${i * 16}`, 'field-get']),
    ]),
  ),
];
