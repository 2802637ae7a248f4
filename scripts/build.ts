import './generate.js';
import { bundleProgram } from './bundle-program.js';

await bundleProgram();
