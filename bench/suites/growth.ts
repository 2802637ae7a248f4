import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FOLDER, formatTime, hexink, processorTime, timeRatio, type Figure, type Suite } from '../harness.js';
import { PtyRun } from '../pty.js';
import { taggedFile, WORKLOADS, type Workload } from '../workloads.js';

/** A list this short takes no time, but loads all the code that a long one does. */
const START_UP_COUNT = 2;
/** Less than this is lost in the start-up's own variation. */
const SHORTEST_MS = 20;

async function inFreshFolder(measure: (folder: string) => number | Promise<number>): Promise<number> {
  const [home, folder] = [process.cwd(), mkdtempSync(join(FOLDER, 'growth-'))];
  process.chdir(folder);
  try {
    return await measure(folder);
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  }
}

const timeOf = (workload: Workload, count: number): Promise<number> =>
  inFreshFolder((folder) => processorTime(workload.prepare(count), { XDG_STATE_HOME: folder }));

const EDITOR = hexink();

const pageTime = (tags: number): Promise<number> =>
  inFreshFolder(async () => {
    const run = new PtyRun([...EDITOR, ...taggedFile(tags, 'nested'), '-e', `goto ${tags * 52}`]);
    await run.arrivalOf(/tag \d/);
    await run.quiet(200);
    const { ms } = await run.medianReply(['\x1b[6~'], 20);
    await run.end();
    return ms;
  });

async function growthOf(workload: Workload): Promise<Figure> {
  const { name, count } = workload;
  const startUp = await timeOf(workload, START_UP_COUNT);
  const usual = Math.max(SHORTEST_MS, (await timeOf(workload, count)) - startUp);
  const tenfold = Math.max(SHORTEST_MS, (await timeOf(workload, 10 * count)) - startUp);
  return {
    measure: name,
    detail: `${(10 * count).toLocaleString('en')} in ${formatTime(tenfold)}; ${count.toLocaleString('en')} in ${formatTime(usual)}`,
    value: tenfold / usual,
    unit: 'x',
    atMost: 15,
  };
}

export const suite: Suite = {
  title: 'Growth: the time for a list ten times as long',
  needs: ['/usr/bin/time'],
  async run(report) {
    for (const workload of WORKLOADS) report(await growthOf(workload));
    report(
      timeRatio(
        'A page down under 10,000 nested tags',
        await pageTime(10_000),
        'under 1,000',
        await pageTime(1000),
        3,
      ),
    );
  },
};
