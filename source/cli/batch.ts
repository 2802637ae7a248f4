import { COMMANDS } from '../commands/all-commands.js';
import { Editor } from '../commands/core/editor.js';
import type { Frontend } from '../commands/core/frontend.js';
import { writeResult, checkResult, type Launch } from '../commands/launch.js';
import { settingsFileOf } from '../commands/screen/state.js';
import { addStore, openDocument } from '../commands/storage/open-document.js';
import { Cancelled } from '../engine/base/errors.js';
import { TextBuffer } from '../engine/base/io/text-buffer.js';
import type { Job } from '../engine/base/job.js';
import { toJson } from '../engine/base/text/format.js';
import { escapeControls } from '../engine/base/text/terminal-text.js';
import { InputIndex } from '../engine/storage/input-index.js';
import { isStandardOutput } from '../engine/storage/output-target.js';
import { isSameFile } from '../engine/storage/same-file.js';
import { ClosedPipe, standardError, standardOutput } from '../engine/storage/sink.js';
import { closeReleasedDescriptors } from '../engine/storage/sources/kept-descriptor.js';
import { memoryStore } from '../engine/storage/stores/memory-store.js';
import { reportFailure, printMessage, worstOf, type ExitStatus } from './core/exit-status.js';
import { runWithoutScreen } from './core/run-without-screen.js';

export interface BatchOptions {
  readonly json: boolean;
  /** The files are opened together, and the commands run once. */
  readonly diff: boolean;
}

/** `file` labels every answer when there are several files. */
function batchFrontend(
  out: TextBuffer,
  json: boolean,
  file: string | undefined,
  onError: () => void,
): Frontend {
  return {
    answer({ text, data }) {
      if (json) out.write(`${toJson(file === undefined ? data : { file, ...data })}\n`);
      else
        out.write(
          `${file === undefined ? '' : `${escapeControls(file)}:`}${text.split('\n').map(escapeControls).join('\n')}\n`,
        );
    },
    notify(message, severity) {
      if (severity === 'info') return;
      if (severity === 'error') onError();
      out.flush();
      printMessage(
        `${file === undefined ? '' : `${file}: `}${severity === 'warning' ? 'warning: ' : ''}${message}`,
      );
    },
    output: json ? undefined : (chunk) => out.writeThrough(chunk),
  };
}

class BatchRun {
  /** Made when an output first replaces a file. */
  private inputIndex: InputIndex | undefined;
  jobs: ReadonlySet<Job> = new Set();
  private readonly out: TextBuffer;
  /** While a command or `-o` is still to come, a reader that has gone must not end the run. */
  private hasMoreToDo = true;

  constructor(
    private readonly launch: Launch,
    private readonly options: BatchOptions,
  ) {
    const { output } = launch.policy;
    const sink = output !== undefined && isStandardOutput(output) ? standardError : standardOutput;
    this.out = new TextBuffer((chunk) => {
      try {
        sink(chunk);
      } catch (error) {
        if (!(error instanceof ClosedPipe && this.hasMoreToDo)) throw error;
      }
    });
  }

  async all(): Promise<ExitStatus> {
    const { locations } = this.launch;
    const groups =
      this.options.diff || locations.length === 0 ? [locations] : locations.map((location) => [location]);
    let status: ExitStatus = 0;
    for (const group of groups) status = worstOf(status, await this.one(group, groups.length > 1));
    return status;
  }

  private async one(locations: readonly string[], labelled: boolean): Promise<ExitStatus> {
    const { settings, policy, steps, documentOptions } = this.launch;
    const file = labelled ? locations[0] : undefined;
    const inputs = (output: string | number): string[] => [
      ...(policy.inputs?.(output) ?? []),
      ...(this.inputIndex ??= new InputIndex(this.launch.locations))
        .candidatesFor(output)
        .filter((location) => !locations.some((own) => own === location || isSameFile(own, location))),
    ];
    // A command may report bad data and let the script go on with what it could read.
    let status: ExitStatus = 0;
    const frontend = batchFrontend(this.out, this.options.json, file, () => (status = 1));
    const editor = new Editor(COMMANDS, frontend, settings, {
      ...policy,
      inputs,
    });
    settingsFileOf(editor).path = this.launch.settingsFile;
    this.jobs = editor.jobs;
    let context: string | undefined;
    let ended: { discarded: boolean } | undefined;
    editor.ended.subscribe((event) => (ended = event));
    try {
      for (const location of locations) {
        await editor.perform('open', (job) => openDocument(editor, location, { ...documentOptions, job }));
      }
      if (locations.length === 0) await addStore(editor, memoryStore('untitled'));
      editor.show(editor.documents[0]!);
      await checkResult(editor);
      for (const [index, { origin, invocation }] of steps.entries()) {
        if (index === steps.length - 1 && policy.output === undefined) {
          this.out.flush();
          this.hasMoreToDo = false;
        }
        context = file === undefined ? origin : `${file}: ${origin}`;
        await editor.run(invocation);
        if (ended) break;
      }
      context = undefined;
      this.hasMoreToDo = true;
      this.out.flush();
      if (ended?.discarded) return policy.output === undefined ? status : 1;
      if (status === 0) await writeResult(editor);
      this.warnOfUnsavedEdits(editor);
      return status;
    } catch (error) {
      if (error instanceof Cancelled) throw error;
      this.hasMoreToDo = true;
      this.out.flush();
      return reportFailure(error, context);
    } finally {
      for (const document of editor.documents) await document.close();
      closeReleasedDescriptors();
      for (const location of locations) this.inputIndex?.add(location);
    }
  }

  private warnOfUnsavedEdits(editor: Editor): void {
    for (const document of editor.documents) {
      if (document.modified && document !== editor.result?.document)
        printMessage(
          `warning: the edits to ${document.name} were not saved; add -e ${document.store.outer ? 'save-all' : 'save'}, or -o PATH`,
        );
    }
  }
}

/** Runs the commands once for each file, with no terminal. The worst status wins. */
export function runBatch(launch: Launch, options: BatchOptions): Promise<ExitStatus> {
  const run = new BatchRun(launch, options);
  return runWithoutScreen(
    () => run.jobs,
    () => run.all(),
  );
}
