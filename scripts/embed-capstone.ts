// Capstone's package is WebAssembly and a JavaScript wrapper. The wrapper is slow and cannot start without
// waiting, so only the WebAssembly is shipped, with the short names that the package's build gave its exports.
import { readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync, constants } from 'node:zlib';

export const CAPSTONE_FOLDER = 'node_modules/@alexaltea/capstone-js';

const EXPORTS = {
  memory: /wasmMemory=wasmExports\["(\w+)"\]/,
  start: /runtimeInitialized=true;wasmExports\["(\w+)"\]/,
  ...Object.fromEntries(
    ['malloc', 'cs_open', 'cs_option', 'cs_disasm_iter'].map((name) => [
      name,
      new RegExp(`\\["_${name}"\\]=wasmExports\\["(\\w+)"\\]`),
    ]),
  ),
};

export function embedCapstone(target: string): void {
  const wrapper = readFileSync(`${CAPSTONE_FOLDER}/dist/capstone.js`, 'utf8');
  const names = Object.entries(EXPORTS).map(([name, pattern]) => {
    const short = pattern.exec(wrapper)?.[1];
    if (!short) throw new Error(`Capstone's wrapper no longer matches ${pattern}`);
    return [name, short] as const;
  });
  const packed = brotliCompressSync(readFileSync(`${CAPSTONE_FOLDER}/dist/capstone.wasm`), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 9 },
  }).toString('base64');
  writeFileSync(target, `module.exports = ${JSON.stringify({ names, packed })};\n`);
}
