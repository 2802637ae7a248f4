// Draws docs/picture.svg from the built program, running in a pty on a PNG made here.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { crc32, deflateSync } from 'node:zlib';
import { spawn } from '@lydell/node-pty';
import xterm, { type IBufferCell } from '@xterm/headless';

const [COLUMNS, ROWS, CELL_WIDTH, CELL_HEIGHT, MARGIN] = [132, 24, 8.4, 18, 10];
const [INK, PAPER] = ['#d4d4d4', '#181818'];
const PALETTE =
  '000000 cd3131 0dbc79 e5c510 2472c8 bc3fbc 11a8cd e5e5e5 767676 f14c4c 23d18b f5f543 3b8eea d670d6 29b8db ffffff'.split(
    ' ',
  );

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

function samplePng(): Buffer {
  const rows = Array.from({ length: 32 }, (_, y) => [
    0,
    ...Array.from({ length: 32 }, (_, x) => (x * y) & 0xff),
  ]);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.from('00000020000000200800000000', 'hex')),
    chunk('tEXt', Buffer.from('Comment\0Every byte has a meaning, and hexink shows it.')),
    chunk('IDAT', deflateSync(Buffer.from(rows.flat()))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

function colorsOf(cell: IBufferCell): [front: string, back: string] {
  const pick = (isDefault: boolean, isRgb: boolean, value: number, otherwise: string): string =>
    isDefault ? otherwise : `#${isRgb ? value.toString(16).padStart(6, '0') : PALETTE[value]}`;
  const front = pick(cell.isFgDefault(), cell.isFgRGB(), cell.getFgColor(), INK);
  const back = pick(cell.isBgDefault(), cell.isBgRGB(), cell.getBgColor(), PAPER);
  return cell.isInverse() ? [back, front] : [front, back];
}

/** One element for each run of cells in one style. Every character is given its place, so no font can skew it. */
function drawRow(cells: readonly IBufferCell[], row: number): string {
  const looks = cells.map((cell) => [...colorsOf(cell), cell.isBold() ? 'bold' : 'normal'].join(' '));
  const left = (column: number): string => (MARGIN + column * CELL_WIDTH).toFixed(1);
  const top = MARGIN + row * CELL_HEIGHT;
  let svg = '';
  for (let start = 0, end = 1; start < cells.length; start = end++) {
    while (looks[end] === looks[start]) end++;
    const [front, back, weight] = looks[start]!.split(' ');
    const width = ((end - start) * CELL_WIDTH + 0.3).toFixed(1);
    if (back !== PAPER)
      svg += `<rect x="${left(start)}" y="${top}" width="${width}" height="${CELL_HEIGHT}" fill="${back}"/>`;
    const columns = cells.flatMap((cell, column) =>
      column >= start && column < end && cell.getChars().trim() ? column : [],
    );
    const text = columns
      .map((column) => cells[column]!.getChars().replace(/[<>&]/, (sign) => `&#${sign.charCodeAt(0)};`))
      .join('');
    if (text)
      svg += `<text x="${columns.map(left).join(' ')}" y="${top + 14}" fill="${front}" font-weight="${weight}">${text}</text>`;
  }
  return svg;
}

const folder = mkdtempSync(join(tmpdir(), 'hexink-picture-'));
writeFileSync(join(folder, 'logo.png'), samplePng());
const terminal = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
const commands = ['goto 0x13', 'write 40', 'goto 0x10', 'structure'].flatMap((command) => ['-e', command]);
const editor = spawn(process.execPath, [resolve('dist/cli.cjs'), 'logo.png', ...commands], {
  cols: COLUMNS,
  rows: ROWS,
  cwd: folder,
  env: { HOME: folder, LANG: 'C.UTF-8', COLORTERM: 'truecolor' },
});
editor.onData((data) => terminal.write(data));
await sleep(3000);

editor.kill('SIGKILL');
rmSync(folder, { recursive: true });

const rows = Array.from({ length: ROWS }, (_, row) => {
  const line = terminal.buffer.active.getLine(row)!;
  return drawRow(
    Array.from({ length: COLUMNS }, (_, column) => line.getCell(column)!),
    row,
  );
});
const [width, height] = [Math.ceil(COLUMNS * CELL_WIDTH + 2 * MARGIN), ROWS * CELL_HEIGHT + 2 * MARGIN];
writeFileSync(
  'docs/picture.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">
<rect width="${width}" height="${height}" rx="6" fill="${PAPER}"/>
${rows.join('\n')}
</svg>
`,
);
