// An Ink app around 16 EiB that exist only as a formula: every eight bytes hold their own offset.
import { HexEditor } from 'hexink/ink';
import { Box, render, Text, useApp } from 'ink';
import { createElement as h, useState } from 'react';

const source = {
  size: 1n << 64n,
  read(offset, target) {
    for (let index = 0; index < target.length; index++) {
      const at = offset + BigInt(index);
      target[index] = Number(BigInt.asUintN(8, (at & ~7n) >> (8n * (7n - (at & 7n)))));
    }
  },
};

function App() {
  const { exit } = useApp();
  const [caret, setCaret] = useState(0n);
  return h(
    Box,
    { flexDirection: 'column' },
    h(Text, { bold: true }, `The host sees the caret at ${caret}`),
    h(HexEditor, {
      source,
      name: 'counting',
      height: 20,
      colors: () => [{ start: 0n, end: 8n, background: '#ffd787' }],
      commands: [
        { name: 'middle', summary: 'Go to the middle', run: (session) => session.run('goto end/2') },
      ],
      keymap: { middle: ['z'] },
      onReady: (session) => session.on('caret', setCaret),
      onClose: () => exit(),
    }),
  );
}

// Ctrl+C copies in the editor.
render(h(App), { exitOnCtrlC: false });
