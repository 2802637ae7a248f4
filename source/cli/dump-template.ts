import type { Block } from '../engine/annotations/model.js';
import { HexinkError } from '../engine/errors.js';
import type { Job } from '../engine/job.js';
import type { FeedInput } from './feed-input.js';

export function templateBlocks(template: string, input: FeedInput, job: Job): Promise<Block[]> {
  throw new HexinkError(`${template} ${input.name} ${job.label}`);
}
