import { basename, join } from 'node:path';
import shipped from '../../generated/shipped-templates.js';
import { describeError, HexinkError } from '../base/errors.js';
import { existsSync, readdirSync, statSync, absolutePath } from '../base/io/files.js';
import { readTextFile } from '../base/io/text-file.js';
import { didYouMean } from '../base/text/did-you-mean.js';
import { quoted } from '../base/text/format.js';
import { templateFolder } from './folder.js';
import { compileTemplate } from './language/compile.js';
import type { TemplateDefinition } from './language/definition.js';
import { parseExpression, type Expression } from './language/expression.js';
import type { Template } from './language/spec.js';
import { TEMPLATE_SIZE_LIMIT } from './limits.js';

/** A template that can be applied. It is compiled on first use. */
export class TemplateEntry {
  private compiled: Template | undefined;
  private shippedHeading: Omit<Template, 'root'> | undefined;
  private stamp: string | undefined;

  constructor(
    /** What commands call it. */
    readonly name: string,
    readonly origin: 'shipped' | 'user' | 'loaded',
    private readonly source: { readonly path: string } | { readonly text: string },
  ) {}

  get path(): string | undefined {
    return 'path' in this.source ? this.source.path : undefined;
  }

  /** Throws if it is broken. */
  get template(): Template {
    return (this.compiled ??= this.compile());
  }

  get signature(): Expression | undefined {
    return this.heading.signature;
  }

  /** What the format is called. */
  get description(): string {
    return this.heading.description ?? this.heading.name;
  }

  /** A shipped template is sound, so it need not be compiled just to be recognised or listed. */
  private get heading(): Omit<Template, 'root'> {
    if (this.origin !== 'shipped') return this.template;
    if (!this.shippedHeading) {
      const { description, Signature } = JSON.parse(shipped[this.name]!) as TemplateDefinition;
      this.shippedHeading = { name: this.name, description, signature: parseExpression(Signature ?? 0) };
    }
    return this.shippedHeading;
  }

  /** Reads the file again if it has changed, and says whether it did. A broken one throws, once. */
  reload(): boolean {
    const stamp = this.stampNow();
    if (!this.compiled || stamp === undefined || stamp === this.stamp) return false;
    this.compiled = this.compile();
    return true;
  }

  private stampNow(): string | undefined {
    const status = this.path === undefined ? undefined : statSync(this.path, { throwIfNoEntry: false });
    return status?.isFile() ? `${status.ino} ${status.size} ${status.mtimeMs}` : undefined;
  }

  private compile(): Template {
    const { source } = this;
    if ('text' in source) return compileTemplate(this.name, source.text);
    this.stamp = this.stampNow();
    return compileTemplate(source.path, readTextFile(source.path, TEMPLATE_SIZE_LIMIT));
  }
}

const nameOfFile = (path: string): string => basename(path).replace(/\.json$/i, '');

/** The templates on offer: those loaded in this run, then the user's own, then the shipped ones. */
export class TemplateLibrary {
  private loaded: TemplateEntry[] = [];
  private readonly own = new Map<string, TemplateEntry>();
  private readonly shipped = Object.entries(shipped).map(
    ([name, text]) => new TemplateEntry(name, 'shipped', { text }),
  );
  private readonly unloaded = new Set<TemplateEntry>();

  /** Of two with one name, only the first is there. */
  get entries(): TemplateEntry[] {
    const byName = new Map<string, TemplateEntry>();
    for (const entry of [...this.loaded, ...this.ownEntries(), ...this.shipped]) {
      const key = entry.name.toLowerCase();
      if (!byName.has(key) && !this.unloaded.has(entry)) byName.set(key, entry);
    }
    return [...byName.values()];
  }

  /** By its name, by the `TemplateName` inside it, or else from the file at that path. */
  get(nameOrPath: string): TemplateEntry {
    const wanted = nameOrPath.toLowerCase();
    const { entries } = this;
    const named = entries.find(({ name }) => name.toLowerCase() === wanted);
    named?.reload();
    if (named) return named;
    if (existsSync(nameOrPath) || /[/\\]|\.json$/.test(wanted)) return this.load(nameOrPath);
    const titled = entries.find((entry) => entry.origin !== 'shipped' && titleOf(entry) === wanted);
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
    return known ?? this.keep(new TemplateEntry(nameOfFile(path), 'loaded', { path }));
  }

  /** Adds a template given as the object that its JSON would parse to, under its `TemplateName`. */
  add(definition: object): TemplateEntry {
    const { TemplateName = 'template' } = definition as Partial<TemplateDefinition>;
    return this.keep(
      new TemplateEntry(String(TemplateName), 'loaded', { text: JSON.stringify(definition, null, 1) }),
    );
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
    const folder = templateFolder();
    let files: string[];
    try {
      files = readdirSync(folder).filter((file) => /^[^.].*(?<!\.schema)\.json$/i.test(file));
    } catch {
      return [];
    }
    return files.sort().map((file) => {
      const path = join(folder, file);
      if (!this.own.has(path)) this.own.set(path, new TemplateEntry(nameOfFile(file), 'user', { path }));
      return this.own.get(path)!;
    });
  }
}

/** Why a template cannot be used, if that is so. */
export function faultOf(entry: TemplateEntry): string | undefined {
  try {
    void entry.signature;
    return undefined;
  } catch (error) {
    return describeError(error);
  }
}

function titleOf(entry: TemplateEntry): string | undefined {
  return faultOf(entry) ? undefined : entry.template.name.toLowerCase();
}
