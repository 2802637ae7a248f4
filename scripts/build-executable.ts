// npm run build:executable [-- --node PATH]
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { makeExecutable } from './executable/make-executable.js';
import { readNode } from './executable/node-binary.js';

try {
  const { values } = parseArgs({ options: { node: { type: 'string' } } });
  const node = readNode(resolve(process.env.INIT_CWD ?? '', values.node ?? process.execPath));
  const output = `dist/hexink-${node.platform}-${node.arch}`;
  mkdirSync('dist', { recursive: true });
  const wasRun = await makeExecutable(node, output, () => import('./build.js'));
  console.log(
    `${output}: Node ${node.version}, ${wasRun ? 'checked' : 'not checked, as it cannot run here'}`,
  );
} catch (error) {
  console.error(`build:executable: ${(error as Error).message}`);
  process.exitCode = 2;
}
