import type { Job } from '../../engine/base/job.js';
import type { Document } from '../../engine/document/document.js';
import type { Find } from '../../engine/scan/find.js';
import { scan } from '../../engine/scan/scanner.js';
import type { TemplateLibrary } from '../../engine/templates/library.js';
import type { Editor } from '../core/editor.js';
import { awaitWhole } from '../storage/await-stream.js';
import { templatesOf } from '../templates/state.js';

const FIND_LIMIT = 100_000;

/** What a scan of a document finds, as a list that fills in the background. */
export class FindList {
  finds: Find[] = [];
  /** What else the scan has had to say. */
  remarks: string[] = [];
  state: 'running' | 'complete' | 'limited' | 'stopped' = 'stopped';
  job: Job | undefined;
  /** Settles once there is a first find, or there will be none. */
  started: Promise<void> = Promise.resolve();
  /** The row that the dialog was left on. */
  cursor = 0;
  /** The content and the templates that the list is of. */
  private inputs: readonly unknown[] = [];

  constructor(private readonly document: Document) {
    document.events.subscribe((event) => {
      if ('change' in event || event.kind === 'reloaded' || event.kind === 'closed') this.job?.cancel();
    });
  }

  /** Starts again, unless the list is of the bytes as they are now. */
  refresh(editor: Editor): void {
    const { library } = templatesOf(editor);
    const inputs = this.inputsNow(library);
    const isCurrent =
      inputs.length === this.inputs.length && inputs.every((each, at) => each === this.inputs[at]);
    if (isCurrent && this.state !== 'stopped' && !this.job?.cancelled) return;
    this.job?.cancel();
    [this.finds, this.remarks, this.state, this.inputs] = [[], [], 'running', inputs];
    this.cursor = 0;
    this.started = new Promise((resolve) => {
      this.job = editor.background('scan', (job) => this.fill(library, job, resolve).finally(resolve));
    });
  }

  private inputsNow(library: TemplateLibrary): unknown[] {
    return [this.document.content, ...library.entries];
  }

  private async fill(library: TemplateLibrary, job: Job, onFirst: () => void): Promise<void> {
    const { document, finds, remarks } = this;
    let state: FindList['state'] = 'stopped';
    try {
      await awaitWhole(document, job);
      const { content, bounds, addresses } = document;
      this.inputs = this.inputsNow(library);
      const options = { starts: bounds, addresses, warn: (message: string) => remarks.push(message) };
      const limits = await scan(content.slice(0n, bounds.end), library, options, job, (find) => {
        onFirst();
        return finds.push(find) < FIND_LIMIT ? undefined : 'stop';
      });
      remarks.unshift(...limits);
      state = limits.length > 0 || finds.length === FIND_LIMIT ? 'limited' : 'complete';
    } finally {
      if (this.job === job) [this.job, this.state] = [undefined, state];
    }
  }
}
