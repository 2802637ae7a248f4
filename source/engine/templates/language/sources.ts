// Where the text of a template comes from.
import { dirname, isAbsolute, join } from 'node:path';
import { HexinkError } from '../../base/errors.js';
import { absolutePath, statSync } from '../../base/io/files.js';
import { readTextFile } from '../../base/io/text-file.js';
import { formatSize, quoted } from '../../base/text/format.js';
import { templateFolder } from '../folder.js';
import { IMPORT_LIMIT, TEMPLATE_SIZE_LIMIT } from '../limits.js';
import { loadShippedTexts } from './on-demand.cjs';

export interface TemplateSource {
  /** What errors call it. */
  readonly name: string;
  readonly text: string;
  readonly path?: string;
  readonly isShipped?: boolean;
}

/** Changes whenever the file does. Empty if there is no such file. */
export function stampOf(path: string): string {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    return status?.isFile() ? `${status.ino} ${status.size} ${status.mtimeMs} ${status.ctimeMs}` : '';
  } catch {
    return '';
  }
}

/** By its name, or where that does not tell by how it starts. */
export function isKaitai({ path, text }: TemplateSource): boolean {
  if (path !== undefined && /\.(json|ksy)$/i.test(path)) return /\.ksy$/i.test(path);
  return !text.includes('"TemplateName"') && /^\s*\{?\s*["']?(meta|seq)["']?\s*:/m.test(text);
}

/** Finds the files of one template, each once, and notes which it has looked at. */
export class Sources {
  /** By absolute path, those that were not there included. */
  readonly stamps = new Map<string, string>();
  private readonly known = new Map<string, TemplateSource>();
  private total = 0;

  constructor(private readonly importFolders: readonly string[] = []) {}

  shipped(name: string): TemplateSource | undefined {
    const texts = loadShippedTexts();
    if (!this.known.has(name) && Object.hasOwn(texts, name))
      this.known.set(name, { name, text: texts[name]!, isShipped: true });
    return this.known.get(name);
  }

  read(path: string): TemplateSource {
    const key = absolutePath(path);
    const known = this.known.get(key);
    if (known) return known;
    if (this.known.size > IMPORT_LIMIT)
      throw new HexinkError(`the imports pass the limit of ${IMPORT_LIMIT} files`);
    this.stamps.set(key, stampOf(path));
    const source = { name: path, path, text: readTextFile(path, TEMPLATE_SIZE_LIMIT) };
    if ((this.total += source.text.length) > TEMPLATE_SIZE_LIMIT)
      throw new HexinkError(
        `the imports pass the limit of ${formatSize(BigInt(TEMPLATE_SIZE_LIMIT))} together`,
      );
    this.known.set(key, source);
    return source;
  }

  /** What `template:NAME` means. A shipped template uses only shipped ones, whatever the user has. */
  findTemplate(name: string, from: TemplateSource): TemplateSource {
    const files = /\.(json|ksy)$/i.test(name) ? [name] : [`${name}.json`, `${name}.ksy`];
    const found = (from.isShipped ? undefined : this.search(files, from)) ?? this.shipped(name);
    if (found) return found;
    throw new HexinkError(`unknown template ${quoted(name)}`);
  }

  /** A Kaitai import. A slash at its start stands for any of the folders. */
  findImport(name: string, from: TemplateSource): TemplateSource {
    const found = this.search([`${name.replace(/^\/+/, '')}.ksy`], from);
    if (found) return found;
    throw new HexinkError(
      `cannot find ${quoted(`${name}.ksy`)}; name the folder that it is under with --import-path`,
    );
  }

  private search(files: readonly string[], { path }: TemplateSource): TemplateSource | undefined {
    for (const folder of [
      ...(path === undefined ? [] : [dirname(path)]),
      ...this.importFolders,
      templateFolder(),
    ]) {
      for (const file of files) {
        const candidate = isAbsolute(file) ? file : join(folder, file);
        if (stampOf(candidate)) return this.read(candidate);
        this.stamps.set(absolutePath(candidate), '');
      }
    }
    return undefined;
  }
}
