import { describeError, NegativeAnswer } from '../../engine/base/errors.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { ClosedPipe, standardError } from '../../engine/storage/sink.js';

/** 0 done; 1 a negative answer; 2 an error. */
export type ExitStatus = 0 | 1 | 2;

export function worstOf(a: ExitStatus, b: ExitStatus): ExitStatus {
  return a > b ? a : b;
}

/** One line on standard error. */
export function printMessage(message: string): void {
  try {
    standardError(`hexink: ${escapeControls(message)}\n`);
  } catch {
    // There is nowhere left to say it.
  }
}

export const printWarning = (message: string): void => printMessage(`warning: ${message}`);

/** Prints the cause, after `context` if there is one, and gives the status. A closed pipe is no failure. */
export function reportFailure(error: unknown, context?: string): ExitStatus {
  if (error instanceof ClosedPipe) return 0;
  printMessage(context ? `${context}: ${describeError(error)}` : describeError(error));
  if (process.env.HEXINK_DEBUG) console.error(error);
  return error instanceof NegativeAnswer ? 1 : 2;
}

const LINGER_MS = 20;

/**
 * Sets the exit status and lets the event loop run out, because in newer Nodes `process.exit` can deadlock with
 * a compiler thread. If something still holds the process after a moment, it exits anyway: all output has been
 * written.
 */
export function exitWith(run: Promise<number>): void {
  void run.catch(reportFailure).then((status) => {
    process.exitCode = status;
    setTimeout(() => process.exit(), LINGER_MS).unref();
  });
}
