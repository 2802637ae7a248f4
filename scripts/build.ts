import { mkdirSync, writeFileSync } from 'node:fs';
import './generate.js';
import { bundleLibrary } from './bundle-library.js';
import { bundleProgram, bundleStandalone } from './bundle-program.js';
import { noticesFor } from './notices.js';

await bundleProgram();
await bundleStandalone((contents) => {
  const notices = noticesFor(contents);
  writeFileSync('dist/NOTICES.md', `${notices}\n`);
  return notices;
});
await bundleLibrary();

// These read the source's tables, which cannot load before source/generated is there.
const { manPage } = await import('./manual/man-page.js');
const { bashCompletion, fishCompletion, zshCompletion } = await import('./manual/completions.js');
mkdirSync('dist/completions', { recursive: true });
writeFileSync('dist/hexink.1', manPage());
writeFileSync('dist/completions/hexink.bash', bashCompletion());
writeFileSync('dist/completions/_hexink', zshCompletion());
writeFileSync('dist/completions/hexink.fish', fishCompletion());
