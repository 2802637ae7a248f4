import { writeFileSync } from 'node:fs';
import './generate.js';
import { bundleProgram, bundleStandalone } from './bundle-program.js';
import { noticesFor } from './notices.js';

await bundleProgram();
await bundleStandalone((contents) => {
  const notices = noticesFor(contents);
  writeFileSync('dist/NOTICES.md', `${notices}\n`);
  return notices;
});
