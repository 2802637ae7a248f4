import type { Job } from '../base/job.js';
import type { Document } from '../document/document.js';
import type { Template } from '../templates/language/spec.js';
import { FieldTree } from '../templates/tree.js';
import { readExecutable, type Executable } from './executable.js';

const PAGE = 4096;

interface Wanted {
  readonly template: Template;
  readonly origin: bigint;
}

interface Kept extends Wanted {
  readonly executable: Executable;
  /** Those that were read, counted from the origin. */
  readonly pages: ReadonlySet<number>;
  readonly warnings: readonly string[];
  isStale: boolean;
}

/** The executables of a document. Each is read again only after an edit of bytes that it was read from. */
export class KeptExecutables {
  private kept: Kept[] = [];

  constructor(private readonly document: Document) {
    document.events.subscribe((event) => {
      if (event.kind === 'saved') return;
      for (const each of this.kept) {
        if (!('change' in event) || event.change.inserted !== event.change.removed) each.isStale = true;
        else each.isStale ||= touches(each, event.change.offset, event.change.inserted);
      }
    });
  }

  /** A warning is not repeated while it holds. */
  async current(wanted: readonly Wanted[], warn: (message: string) => void, job: Job): Promise<Executable[]> {
    const { content } = this.document;
    const current: Kept[] = [];
    for (const { template, origin } of wanted) {
      const old = this.kept.find((each) => each.template === template && each.origin === origin);
      const kept = old && !old.isStale ? old : await read(new FieldTree(template, content, origin), job);
      if (this.document.content !== content) return this.current(wanted, warn, job);
      for (const warning of kept.warnings) if (!old?.warnings.includes(warning)) warn(warning);
      current.push(kept);
    }
    this.kept = current;
    return current.map(({ executable }) => executable);
  }
}

function touches({ origin, pages }: Kept, offset: bigint, length: bigint): boolean {
  const [start, end] = [Number(offset - origin), Number(offset + length - origin)];
  for (const page of pages) if (page * PAGE < end && start < (page + 1) * PAGE) return true;
  return false;
}

async function read(tree: FieldTree, job: Job): Promise<Kept> {
  const pages = new Set<number>();
  const warnings: string[] = [];
  tree.stream.reader.onLoad = (start, end) => {
    for (let page = Math.floor(start / PAGE); page * PAGE < end; page++) pages.add(page);
  };
  const executable = await readExecutable(tree, (message) => warnings.push(message), job);
  return { template: tree.template, origin: tree.origin, executable, pages, warnings, isStale: false };
}
