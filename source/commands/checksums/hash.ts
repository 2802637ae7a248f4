import { NegativeAnswer } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import type { Algorithm } from '../../engine/checksums/algorithms.js';
import { digestsOf } from '../../engine/checksums/checksum.js';
import type { Rope } from '../../engine/document/rope.js';
import type { Context } from '../core/command.js';
import { selectionOrAll } from '../document/selection-or-all.js';

async function digestOf(content: Rope, algorithm: Algorithm, job: Job): Promise<string> {
  const [digest] = await digestsOf(content, [algorithm], job);
  return digest!.toString('hex');
}

export async function answerHash({ editor, view, job }: Context, algorithm: Algorithm): Promise<void> {
  const content = await selectionOrAll(view, job);
  const digest = await digestOf(content, algorithm, job);
  editor.answer(digest, { algorithm, digest, size: content.size });
}

export async function expectHash(
  { view, job }: Context,
  algorithm: Algorithm,
  wanted: string,
): Promise<void> {
  const digest = await digestOf(await selectionOrAll(view, job), algorithm, job);
  if (digest !== wanted) throw new NegativeAnswer(`expected ${algorithm} ${wanted}, found ${digest}`);
}
