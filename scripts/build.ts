import { mkdirSync, writeFileSync } from 'node:fs';
import './generate.js';
import { bundleLibrary } from './bundle-library.js';
import { writeInstalledLauncher, writeOneFile } from './bundle-forms.js';
import { bundleProgram } from './bundle-program.js';
import { writeCodeCaches } from './code-caches.js';
import { noticesFor } from './notices.js';

writeFileSync('dist/NOTICES.md', `${noticesFor(await bundleProgram())}\n`);
writeInstalledLauncher();
await writeCodeCaches(process.execPath, 'dist/cli.cjs');
await bundleLibrary();

// These read the source's tables, which cannot load before source/generated is there.
const { manPage } = await import('./manual/man-page.js');
const { bashCompletion, fishCompletion, zshCompletion } = await import('./manual/completions.js');
mkdirSync('dist/completions', { recursive: true });
writeFileSync('dist/hexink.1', manPage());
writeFileSync('dist/completions/hexink.bash', bashCompletion());
writeFileSync('dist/completions/_hexink', zshCompletion());
writeFileSync('dist/completions/hexink.fish', fishCompletion());
writeOneFile();
