import type { Algorithm } from '../../engine/checksums/algorithms.js';
import { digestsOf } from '../../engine/checksums/checksum.js';
import { selectedContent } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { Histogram } from '../../engine/overview/histogram.js';
import type { Rope } from '../../engine/document/rope.js';
import { counted, formatBytes } from '../../engine/base/text/format.js';
import { awaitWhole } from '../storage/await-stream.js';
import type { Context } from '../core/command.js';

/** The selected bytes, or else all that the document shows. */
export async function subjectOf({ document, selection }: View, job: Job): Promise<Rope> {
  if (selection) return selectedContent(document.content, selection);
  await awaitWhole(document, job);
  return document.content.slice(document.bounds.start, document.bounds.end);
}

async function digestOf(content: Rope, algorithm: Algorithm, job: Job): Promise<string> {
  const [digest] = await digestsOf(content, [algorithm], job);
  return digest!.toString('hex');
}

export async function answerHash({ editor, view, job }: Context, algorithm: Algorithm): Promise<void> {
  const content = await subjectOf(view, job);
  const digest = await digestOf(content, algorithm, job);
  editor.answer(digest, { algorithm, digest, size: content.size });
}

export async function expectHash(
  { view, job }: Context,
  algorithm: Algorithm,
  wanted: string,
): Promise<void> {
  const digest = await digestOf(await subjectOf(view, job), algorithm, job);
  if (digest !== wanted) throw new NegativeAnswer(`expected ${algorithm} ${wanted}, found ${digest}`);
}

export async function histogramOf(view: View, job: Job): Promise<Histogram> {
  const content = await subjectOf(view, job);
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
