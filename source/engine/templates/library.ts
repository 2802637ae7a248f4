import shipped from '../../generated/shipped-templates.js';
import { HexinkError } from '../base/errors.js';
import { absolutePath, existsSync, statSync } from '../base/io/files.js';
import { decodeText } from '../base/io/text-file.js';
import type { Job } from '../base/job.js';
import { didYouMean } from '../base/text/did-you-mean.js';
import { quoted } from '../base/text/format.js';
import { isCurrent, TemplateEntry } from './entry.js';
import { looksLikePath, nameOfFile, ownTemplateFiles } from './folder.js';

function textOf(definition: object | string): string {
  if (typeof definition === 'string') return definition;
  if (definition instanceof Uint8Array) return decodeText(definition, 'the template');
  return JSON.stringify(
    definition,
    (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value),
    1,
  );
}

/** The templates on offer: those loaded in this run, then the user's own, then the shipped ones. */
export class TemplateLibrary {
  private readonly importFolders: string[] = [];
  private loaded: TemplateEntry[] = [];
  private readonly own = new Map<string, TemplateEntry>();
  private readonly shipped = Object.entries(shipped).map(
    ([name, heading]) => new TemplateEntry(name, 'shipped', heading),
  );
  private readonly unloaded = new Set<TemplateEntry>();

  /** Of two with one name, only the first is there. */
  get entries(): TemplateEntry[] {
    const byName = new Map<string, TemplateEntry>();
    const own = this.ownEntries();
    const [before, after] = [own.filter(({ rank }) => rank > 0), own.filter(({ rank }) => rank < 0)];
    for (const entry of [...this.loaded, ...before, ...this.shipped, ...after]) {
      const key = entry.name.toLowerCase();
      if (!byName.has(key) && !this.unloaded.has(entry)) byName.set(key, entry);
    }
    return [...byName.values()];
  }

  /** The entries, once the heading or the fault of each is known. A caller in no hurry gives a pause before any is read. */
  async survey(job: Job, pauseMs: number = 0): Promise<TemplateEntry[]> {
    const { entries, importFolders } = this;
    const unknown = entries.filter(({ summary }) => !summary);
    if (unknown.length === 0) return entries;
    const { readSummaries, writeSummaries } = await import('./summary-cache.js');
    const kept = readSummaries(importFolders);
    let isStale = false;
    for (const entry of unknown) {
      const summary = kept.get(entry.path!);
      if (summary && isCurrent(summary)) entry.summary ??= summary;
      else if (!entry.summary) {
        if (pauseMs > 0) await new Promise((resolve) => setTimeout(resolve, isStale ? 0 : pauseMs).unref());
        entry.summarise();
        isStale = true;
      }
      await job.checkpoint();
    }
    const own = entries.filter(({ origin }) => origin === 'user');
    if (isStale)
      writeSummaries(
        importFolders,
        own.flatMap(({ path, summary }) => (summary ? [[path!, summary] as const] : [])),
      );
    return entries;
  }

  /** The shipped template that this one hides, if there is one. */
  hiddenBy({ name }: TemplateEntry): TemplateEntry | undefined {
    return this.shipped.find((entry) => entry.name === name.toLowerCase() && !this.unloaded.has(entry));
  }

  /** Imports are looked for there after those named before. */
  addImportFolder(folder: string): void {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new HexinkError(`${folder} is not a folder`);
    this.importFolders.push(absolutePath(folder));
    for (const entry of this.own.values()) entry.forgetFault();
  }

  /** By its name, by the name inside it, or else from the file at that path. */
  get(nameOrPath: string): TemplateEntry {
    const wanted = nameOrPath.toLowerCase();
    const { entries } = this;
    const named = entries.find(({ name }) => name.toLowerCase() === wanted);
    named?.reload();
    if (named) return named;
    if (existsSync(nameOrPath) || looksLikePath(nameOrPath)) return this.load(nameOrPath);
    const titled = entries.find(
      (entry) => entry.origin !== 'shipped' && !entry.fault && entry.heading.name.toLowerCase() === wanted,
    );
    if (titled) return titled;
    const hint = didYouMean(
      nameOrPath,
      entries.map(({ name }) => name),
    );
    throw new HexinkError(`unknown template ${quoted(nameOrPath)}${hint}`);
  }

  load(path: string): TemplateEntry {
    const known = this.entries.find(
      (entry) => entry.path !== undefined && absolutePath(entry.path) === absolutePath(path),
    );
    known?.reload();
    return known ?? this.keep(new TemplateEntry(nameOfFile(path), 'loaded', { path }, this.importFolders));
  }

  /** Adds a template in either language, as text or as the object that the text would parse to, under its own name. */
  add(definition: object | string): TemplateEntry {
    const text = textOf(definition);
    const { TemplateName = 'template' } = definition as { TemplateName?: unknown };
    const entry = new TemplateEntry(String(TemplateName), 'loaded', { text }, this.importFolders);
    entry.name = entry.template.name;
    return this.keep(entry);
  }

  /** For the rest of this run. */
  unload(entry: TemplateEntry): void {
    this.unloaded.add(entry);
  }

  private keep(entry: TemplateEntry): TemplateEntry {
    void entry.template;
    this.loaded = [entry, ...this.loaded.filter(({ name }) => name !== entry.name)];
    return entry;
  }

  private ownEntries(): TemplateEntry[] {
    return ownTemplateFiles().map((path) => {
      if (!this.own.has(path))
        this.own.set(path, new TemplateEntry(nameOfFile(path), 'user', { path }, this.importFolders));
      return this.own.get(path)!;
    });
  }
}
