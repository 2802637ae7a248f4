import { HexinkError } from '../base/errors.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { applyBps, BPS_SIGNATURE } from './bps-apply.js';
import { createBps } from './bps-create.js';
import { applyIps, createIps, IPS_SIGNATURE } from './ips.js';

export type PatchFormat = 'ips' | 'bps';

export function patchFormatOf(path: string): PatchFormat {
  const extension = /\.(ips|bps)$/.exec(path.toLowerCase())?.[1];
  if (extension) return extension as PatchFormat;
  throw new HexinkError(`cannot tell the format of ${path}; end it in .ips or .bps, or give --format`);
}

/** Writes the patch that turns `from` into `to`. What the format cannot express is refused before any of it. */
export function createPatch(from: Rope, to: Rope, format: PatchFormat, sink: Sink, job: Job): Promise<void> {
  return (format === 'ips' ? createIps : createBps)(from, to, sink, job);
}

/** The patched content, checked as far as the format allows. The patch's own signature tells its format. */
export async function applyPatch(content: Rope, patch: Rope, name: string, job: Job): Promise<Rope> {
  const refusal = (cause: string): HexinkError => new HexinkError(`${name}: ${cause}`);
  const head = Buffer.from(await patch.bytes(0n, 5n)).toString('latin1');
  if (head === IPS_SIGNATURE) return applyIps(content, patch, refusal, job);
  if (head.startsWith(BPS_SIGNATURE)) return applyBps(content, patch, refusal, job);
  const isCutShort = IPS_SIGNATURE.startsWith(head) || BPS_SIGNATURE.startsWith(head);
  throw refusal(isCutShort ? 'the patch is truncated' : 'this is not an IPS or a BPS patch');
}
