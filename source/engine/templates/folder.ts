import { join } from 'node:path';
import { configFolder } from '../base/io/folders.js';

/** The user's own templates. It may not exist. */
export const templateFolder = (): string => join(configFolder(), 'templates');
