// Recognising a file needs the signature of each of the user's templates. They are kept, so that none is read for that twice.
import { join } from 'node:path';
import { readFileSync } from '../base/io/files.js';
import { cacheFolder } from '../base/io/folders.js';
import { VERSION } from '../base/version.js';
import { isPrivate, replaceOwnFile } from '../storage/own-files.js';
import type { Summary } from './entry.js';
import { parseExpression } from './language/expression.js';

const FORMAT_VERSION = 1;

interface Stored {
  readonly version: number;
  readonly program: string;
  readonly importFolders: readonly string[];
  readonly templates: Readonly<Record<string, Summary>>;
}

const cachePath = (): string => join(cacheFolder(), 'templates.json');

const isText = (value: unknown): boolean => typeof value === 'string';

/** It throws, or is false, for anything that hexink did not write. */
function isSound({ stamps, heading, fault }: Summary): boolean {
  if (stamps.length === 0 || !stamps.flat().every(isText)) return false;
  if (!heading) return isText(fault);
  const { name, description = '', signature = '', extensions = [], priority = 0, supersedes = [] } = heading;
  if (signature) parseExpression(signature);
  return (
    [name, description, signature, ...extensions, ...supersedes].every(isText) && Number.isInteger(priority)
  );
}

/** By path. A cache that is missing, damaged or of another version is empty. */
export function readSummaries(importFolders: readonly string[]): Map<string, Summary> {
  try {
    if (!isPrivate(cacheFolder())) return new Map();
    const stored = JSON.parse(readFileSync(cachePath(), 'utf8')) as Stored;
    const fits =
      stored.version === FORMAT_VERSION &&
      stored.program === VERSION &&
      stored.importFolders.join('\0') === importFolders.join('\0');
    return new Map(fits ? Object.entries(stored.templates).filter(([, summary]) => isSound(summary)) : []);
  } catch {
    return new Map();
  }
}

export function writeSummaries(importFolders: readonly string[], templates: Stored['templates']): void {
  const stored: Stored = { version: FORMAT_VERSION, program: VERSION, importFolders, templates };
  try {
    replaceOwnFile(cachePath(), JSON.stringify(stored));
  } catch {
    // The next run reads the templates again.
  }
}
