import { writeFileSync } from 'node:fs';
import './generate.js';

const { referencePages } = await import('./manual/reference.js');
for (const [path, text] of Object.entries(referencePages())) writeFileSync(path, text);
