import type { Job } from '../../engine/base/job.js';
import { removeUnfinishedOutputs } from '../../engine/storage/exit-cleanup.js';
import { showProgressLine } from '../../engine/storage/sink.js';
import { refuseOutputAsInput } from '../../engine/storage/stores/open-store.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PROGRESS_MS = 1000;
/** How long a cancelled job may take to clean up before the signal ends the process. */
const GRACE_MS = 5000;

async function showProgress([job]: Iterable<Job>): Promise<void> {
  const { isatty } = await import('node:tty');
  if (job?.progress !== undefined && isatty(2))
    showProgressLine(`${job.label} ${Math.floor(job.progress * 100)}%`);
}

/** Runs work that has no screen: it shows the jobs' progress, and lets them clean up before a signal ends it. */
export async function runWithoutScreen<T>(jobs: () => ReadonlySet<Job>, work: () => Promise<T>): Promise<T> {
  refuseOutputAsInput();
  let received: NodeJS.Signals | undefined;
  const die = (): void => {
    showProgressLine('');
    removeUnfinishedOutputs();
    for (const signal of SIGNALS) process.removeAllListeners(signal);
    process.kill(process.pid, received);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    const isRepeat = received !== undefined;
    received = signal;
    if (isRepeat || jobs().size === 0) return die();
    for (const job of jobs()) job.cancel();
    setTimeout(die, GRACE_MS);
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  const timer = setInterval(() => void showProgress(jobs()), PROGRESS_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    showProgressLine('');
    if (received) die();
  }
}
