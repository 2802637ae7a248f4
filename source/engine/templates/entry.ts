import { dirname } from 'node:path';
import { describeError, HexinkError } from '../base/errors.js';
import { compileTemplate } from './compile-template.js';
import { templateFolder } from './folder.js';
import { Sources, stampOf, type TemplateSource } from './language/sources.js';
import type { Heading, Template } from './language/spec.js';

/** What came of reading a template's files, as they were then. */
export interface Summary {
  readonly stamps: readonly (readonly [path: string, stamp: string])[];
  readonly heading?: Heading;
  readonly fault?: string;
}

export const isCurrent = ({ stamps }: Summary): boolean =>
  stamps.every(([path, stamp]) => stampOf(path) === stamp);

/** A template that can be applied. It is compiled on first use. */
export class TemplateEntry {
  /** Known without compiling for a shipped template, and for one that was read in an earlier run. */
  summary: Summary | undefined;
  private compiled: Template | undefined;

  constructor(
    /** What commands call it. */
    public name: string,
    readonly origin: 'shipped' | 'user' | 'loaded',
    private readonly source: { readonly path: string } | { readonly text: string } | Heading,
    private readonly importFolders: readonly string[] = [],
  ) {
    if ('name' in source) this.summary = { stamps: [], heading: source };
  }

  get path(): string | undefined {
    return 'path' in this.source ? this.source.path : undefined;
  }

  /** Above 0 it comes before the shipped templates, and below 0 after them: it is then one of a collection in a subfolder. */
  get rank(): number {
    if (this.origin === 'shipped') return 0;
    return this.origin === 'user' && dirname(this.path!) !== templateFolder() ? -1 : 1;
  }

  /** Throws if it is broken. */
  get template(): Template {
    return (this.compiled ??= this.compile());
  }

  /** Why it cannot be used, if that is so. */
  get fault(): string | undefined {
    if (this.compiled) return undefined;
    if (!this.summary || (this.summary.fault && !isCurrent(this.summary))) this.summarise();
    return this.summary!.fault;
  }

  /** Throws if it is broken. */
  get heading(): Heading {
    const { fault } = this;
    if (fault) throw new HexinkError(fault);
    return this.compiled ?? this.summary!.heading!;
  }

  /** What the format is called. */
  get description(): string {
    return this.heading.description ?? this.heading.name;
  }

  /** Reads it for its summary alone. */
  summarise(): void {
    try {
      this.compile();
    } catch {
      // The summary has the fault.
    }
  }

  /** What was missing may be found now. */
  forgetFault(): void {
    if (!this.compiled && this.summary?.fault) this.summary = undefined;
  }

  /** Reads the files again if one has changed, and says whether it did. A broken one throws, once. */
  reload(): boolean {
    const { compiled, path, summary } = this;
    if (!compiled || path === undefined || !stampOf(path) || isCurrent(summary!)) return false;
    this.compiled = this.compile();
    return true;
  }

  private open(sources: Sources): TemplateSource {
    const { source, name } = this;
    if ('path' in source) return sources.read(source.path);
    return 'text' in source ? { name, text: source.text } : sources.shipped(name)!;
  }

  private compile(): Template {
    const sources = new Sources(this.importFolders);
    try {
      const template = compileTemplate(this.open(sources), sources);
      this.summary = { stamps: [...sources.stamps], heading: { ...template, root: undefined } as Heading };
      return template;
    } catch (error) {
      this.summary = { stamps: [...sources.stamps], fault: describeError(error) };
      throw error;
    }
  }
}
