// Recognising a file needs the signature of each of the user's templates. They are kept, so that none is read for that twice.
import { join } from 'node:path';
import { readFileSync } from '../base/io/files.js';
import { cacheFolder } from '../base/io/folders.js';
import { VERSION } from '../base/version.js';
import { crc32 } from '../checksums/crc32.js';
import { isPrivate, replaceOwnFile } from '../storage/own-files.js';
import type { Summary } from './entry.js';

const FORMAT_VERSION = 1;

const cachePath = (): string => join(cacheFolder(), 'templates.jsonl');

/** The first line of the file. It says what the second was made by and for, and that it is whole. */
function headerFor(body: string, importFolders: readonly string[]): string {
  return JSON.stringify({
    version: FORMAT_VERSION,
    program: VERSION,
    importFolders,
    crc: crc32(Buffer.from(body)),
  });
}

/** By path. A cache that is missing, damaged or of another version is empty. */
export function readSummaries(importFolders: readonly string[]): Map<string, Summary> {
  try {
    const [header, body = ''] = isPrivate(cacheFolder()) ? readFileSync(cachePath(), 'utf8').split('\n') : [];
    return new Map(
      header === headerFor(body, importFolders) ? (JSON.parse(body) as [string, Summary][]) : [],
    );
  } catch {
    return new Map();
  }
}

export function writeSummaries(
  importFolders: readonly string[],
  summaries: readonly (readonly [string, Summary])[],
): void {
  const body = JSON.stringify(summaries);
  try {
    replaceOwnFile(cachePath(), `${headerFor(body, importFolders)}\n${body}\n`);
  } catch {
    // The next run reads the templates again.
  }
}
