import { channelsOf } from '../base/color.js';
import { ByteBuffer } from '../base/io/byte-buffer.js';
import type { Sink } from '../base/io/sink.js';
import { textColorOf } from '../base/mark.js';
import { RESET } from '../base/text/terminal-text.js';
import { type Paper, type Span } from './paper.js';
/** From the terminal's own palette. Those of the byte classes are all five bytes long, as the kernel expects. */
export const TONE_CODES: Readonly<Record<NonNullable<Span['tone']>, string>> = {
  zero: '\x1b[90m',
  printable: '\x1b[36m',
  whitespace: '\x1b[32m',
  control: '\x1b[35m',
  high: '\x1b[33m',
  full: '\x1b[31m',
  note: '\x1b[0;1m',
};

/** The nearest colour of the 6x6x6 cube, which terminals without 24-bit colour have too. */
function cubeIndex(color: string): number {
  const level = (channel: number): number => Math.max(0, Math.round((channel - 55) / 40));
  return 16 + channelsOf(color).reduce((index, channel) => index * 6 + level(channel), 0);
}

function codeOf({ tone, mark }: Span): string {
  const ink = mark && textColorOf(mark);
  if (!ink) return tone ? TONE_CODES[tone] : '';
  return `\x1b[0;38;5;${cubeIndex(ink)}${mark.background ? `;48;5;${cubeIndex(mark.background)}` : ''}m`;
}

function withColors(spans: readonly Span[]): string {
  let line = '';
  let current = '';
  for (const span of spans) {
    const code = codeOf(span);
    // A bare foreground colour does not show on spaces, and the next one replaces it.
    const isBare = current.length <= TONE_CODES.zero.length;
    if (code !== current && !(isBare && !code && span.text.trim() === '')) {
      line += !code || !isBare ? RESET + code : code;
      current = code;
    }
    line += span.text;
  }
  return current ? line + RESET : line;
}

export function textPaper(sink: Sink, colored: boolean): Paper {
  const out = new ByteBuffer(sink);
  let pageBreak = '';
  return {
    colored,
    line(spans) {
      out.text(`${pageBreak}${colored ? withColors(spans) : spans.map(({ text }) => text).join('')}\n`);
      pageBreak = '';
    },
    raw: (bytes) => out.copy(bytes, 0, bytes.length),
    flush: () => out.flush(),
    turnPage: () => void (pageBreak = '\f'),
    finish: () => out.flush(),
  };
}
