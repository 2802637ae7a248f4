import type { Editor } from '../../../commands/core/editor.js';
import { describeError } from '../../../engine/base/errors.js';
import { escapeControls } from '../../../engine/base/text/terminal-text.js';
import { removeUnfinishedOutputs } from '../../../engine/storage/exit-cleanup.js';
import { standardError } from '../../../engine/storage/sink.js';
import type { Terminal } from './terminal.js';

const SIGNALS = [
  'SIGHUP',
  'SIGTERM',
  'SIGINT',
  'SIGQUIT',
  'SIGABRT',
  'SIGALRM',
  'SIGUSR2',
  'SIGVTALRM',
  'SIGXCPU',
] as const;
/** How long a cancelled save may take to put things back. After that its journal does it. */
const GRACE_MS = 5000;

/**
 * Gives the terminal back however the run ends. Documents stay open on these paths, so that their logs of
 * unsaved edits are flushed by their own `exit` listeners, and kept.
 */
export function handleEndings(terminal: Terminal, editor: Editor, stopInput: () => void): void {
  let isEnding = false;
  const end = (exit: () => never): void => {
    if (isEnding) return;
    isEnding = true;
    stopInput();
    terminal.leave();
    editor.cancelJobs();
    const timeUp = new Promise((resolve) => setTimeout(resolve, GRACE_MS));
    void Promise.race([editor.busy, timeUp]).then(() => {
      removeUnfinishedOutputs();
      exit();
    });
  };
  const endBy = (signal: NodeJS.Signals): void =>
    end(() => {
      // Dying of the signal tells the shell why, and skips Node's tidying of a terminal that may be gone.
      process.on('exit', () => process.removeAllListeners(signal).kill(process.pid, signal));
      process.exit(2);
    });

  // Ctrl+C at a prompt of ssh's cancels only the login.
  for (const signal of SIGNALS)
    process.on(signal, () => void ((signal === 'SIGINT' && terminal.isLent) || endBy(signal)));
  terminal.hungUp.subscribe(() => endBy('SIGHUP'));
  process.on('exit', () => terminal.leave());
  process.on('uncaughtException', (error) =>
    end(() => {
      const detail = process.env.HEXINK_DEBUG ? error.stack : escapeControls(describeError(error));
      standardError(`hexink: internal error: ${detail}\n`);
      process.exit(2);
    }),
  );
}
