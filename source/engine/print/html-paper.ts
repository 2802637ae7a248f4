import { BYTE_CLASSES } from '../base/byte-class.js';
import type { Sink } from '../base/io/sink.js';
import { TextBuffer } from '../base/io/text-buffer.js';
import { textColorOf } from '../base/mark.js';
import { escapeControls } from '../base/text/terminal-text.js';
import { type Paper, type Span } from '../dump/paper.js';
import { BYTE_COLORS } from './byte-colors.js';
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const escape = (text: string): string => text.replace(/[&<>"]/g, (character) => ENTITIES[character]!);

function head(title: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="hexink">
<title>${escape(escapeControls(title))}</title>
<style>
body { margin: 1.5rem; color: #1a1a1a; background: #fff; print-color-adjust: exact; }
pre { margin: 0; font: 14px/1.35 ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace; font-variant-ligatures: none; unicode-bidi: bidi-override; }
pre + pre { margin-top: 1.5rem; padding-top: 1.5rem; border-top: 1px solid #ccc; break-before: page; }
i { font-style: normal; }
${BYTE_CLASSES.map((name) => `.${name[0]} { color: ${BYTE_COLORS[name]}; }`).join('\n')}
@media print { body, pre + pre { margin: 0; padding: 0; border: 0; } pre { font-size: 9pt; } }
</style>
</head>
<body>
<pre>
`;
}

function element({ text, tone, mark }: Span): string {
  const content = tone === 'note' ? `<b>${escape(text)}</b>` : escape(text);
  const ink = mark && textColorOf(mark);
  if (!ink) return tone && tone !== 'note' ? `<i class="${tone[0]}">${content}</i>` : content;
  const style = escape(`color:${ink}${mark.background ? `;background:${mark.background}` : ''}`);
  return `<span style="${style}"${mark.label ? ` title="${escape(escapeControls(mark.label))}"` : ''}>${content}</span>`;
}

/** One page that needs no other file and runs no script. */
export function htmlPaper(sink: Sink, title: string): Paper {
  const out = new TextBuffer(sink);
  out.write(head(title));
  return {
    colored: true,
    line: (spans) => out.write(`${spans.map(element).join('')}\n`),
    flush: () => undefined,
    turnPage: () => out.write('</pre>\n<pre>\n'),
    finish() {
      out.write('</pre>\n</body>\n</html>\n');
      out.flush();
    },
  };
}
