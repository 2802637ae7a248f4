// Builds after `npm install`. For `npm install -g git+URL`, npm runs this without the development packages.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|prefix|location|omit|dry.run)$/i.test(name),
  ),
);
// Standard output is kept clean for `npm pack --json`.
const run = (command) => execSync(command, { env, stdio: ['ignore', 2, 2] });

if (!existsSync('node_modules/esbuild')) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
run('npm run build');
