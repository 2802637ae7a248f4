// Builds after `npm install`. For `npm install -g git+URL`, npm runs this without the development packages.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|prefix|location|omit|dry.run)$/i.test(name),
  ),
);
// Standard output is kept clean for `npm pack --json`.
const run = (command) => execSync(command, { env, stdio: ['ignore', 2, 2] });

// In that case npm has also linked its temporary clone into the global folder. It would unpack the package
// through the link, and then delete the clone.
const installed = join(process.env.npm_config_global_prefix ?? '', 'lib/node_modules/hexink');
const isLinkedHere =
  existsSync(installed) && lstatSync(installed).isSymbolicLink() && realpathSync(installed) === process.cwd();
if (isLinkedHere && /_cacache\/tmp\/git-clone/.test(process.cwd())) {
  unlinkSync(installed);
  mkdirSync(installed);
}

if (!existsSync('node_modules/esbuild')) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
run('npm run build');
