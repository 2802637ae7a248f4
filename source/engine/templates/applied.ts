import type { Document } from '../document/document.js';
import type { Rope } from '../document/rope.js';
import type { TemplateEntry } from './entry.js';
import { FieldTree } from './tree.js';

/** A template at an offset of a document. It moves with the bytes there. */
export class Application {
  /** Each new value gives other colours. At 0 the template's own are used. */
  colouring = 0;
  /** If it was applied for recognising the file: the other templates that do. */
  alternatives: readonly TemplateEntry[] = [];
  private current: { readonly content: Rope; readonly tree: FieldTree } | undefined;

  constructor(
    private readonly document: Document,
    readonly entry: TemplateEntry,
    public origin: bigint,
  ) {}

  /** For the document as it is now. An edit, or a reloaded template, makes a new one. */
  get tree(): FieldTree {
    const { content, bounds } = this.document;
    const { template } = this.entry;
    if (this.current?.content !== content || this.current.tree.template !== template) {
      this.release();
      this.current = { content, tree: new FieldTree(template, content.slice(0n, bounds.end), this.origin) };
    }
    return this.current.tree;
  }

  /** For the document as it is now, one for each of the alternatives. */
  otherTrees(): FieldTree[] {
    return this.alternatives.map(({ template }) => new FieldTree(template, this.tree.content, this.origin));
  }

  release(): void {
    this.current?.tree.abandon();
    this.current = undefined;
  }
}

/** The templates applied to one document. */
export class AppliedTemplates {
  /** Oldest first. The latest wins where they overlap. */
  all: readonly Application[] = [];

  constructor(private readonly document: Document) {
    document.events.subscribe((event) => {
      if (event.kind === 'saved' || event.kind === 'grown') return;
      for (const application of this.all) {
        application.release();
        // A template for the whole file stays at its start, whatever is inserted there.
        if ('change' in event && application.origin > 0n)
          application.origin = event.change.map(application.origin, 'after');
      }
    });
  }

  /** Applying a template again at the same offset only makes it the latest. */
  add(entry: TemplateEntry, origin: bigint): Application {
    void entry.template;
    this.remove((other) => other.entry === entry && other.origin === origin);
    const application = new Application(this.document, entry, origin);
    this.all = [...this.all, application];
    return application;
  }

  remove(isUnwanted: (application: Application) => boolean): void {
    const unwanted = this.all.filter(isUnwanted);
    for (const application of unwanted) application.release();
    this.all = this.all.filter((application) => !unwanted.includes(application));
  }
}
