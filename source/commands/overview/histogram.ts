import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { counted, formatBytes } from '../../engine/base/text/format.js';
import type { View } from '../../engine/document/view.js';
import { Histogram } from '../../engine/overview/histogram.js';
import type { Context } from '../core/command.js';
import { selectionOrAll } from '../document/selection-or-all.js';

export async function histogramOf(view: View, job: Job): Promise<Histogram> {
  const content = await selectionOrAll(view, job);
  if (content.size === 0n) throw new HexinkError('the file is empty');
  return Histogram.of(content, job);
}

export async function answerHistogram({ editor, view, job }: Context): Promise<void> {
  const { screen } = editor.frontend;
  if (screen) return screen.openDialog('histogram');
  const { counts, total, entropy } = await histogramOf(view, job);
  const lines = [...counts].flatMap((count, byte) =>
    count > 0 ? `${formatBytes(Uint8Array.of(byte))} ${count} ${((100 * count) / total).toFixed(2)}%` : [],
  );
  const summary = `${counted(total, 'byte')}, entropy ${entropy.toFixed(4)} bits a byte`;
  editor.answer([summary, ...lines].join('\n'), { size: total, entropy, counts: [...counts] });
}
