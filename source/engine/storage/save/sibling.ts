import { basename, dirname, join } from 'node:path';
import { HexinkError } from '../../errors.js';
import { randomToken } from '../../random-token.js';
import { removeQuietly, syncFolder } from '../durable.js';
import { inodeOf, statusOf } from '../file-status.js';
import { writeAt } from '../positional.js';
import { removeLogsOf } from '../recovery/log-files.js';
import * as fs from '../system-calls.js';
import { Claim, type Target } from './claim.js';
import { encodeFrame, readFrame } from './frames.js';
import type { StateFile } from './state-files.js';

/** What the next run needs in order to tidy up after a save by rename that was killed. */
interface RenameMark {
  readonly format: 'hexink-rename';
  readonly formatVersion: 1;
  readonly path: string;
  readonly sibling: string;
  readonly size: string;
  readonly replaces?: string;
}

/** Without a mark a save by rename is as safe as with one, so only a rival save is a reason to stop. */
function leaveMark(target: Target, mark: RenameMark): Claim | undefined {
  let claim: Claim | undefined;
  try {
    claim = new Claim(target, 'rename');
    writeAt(claim.descriptor, 0n, encodeFrame(mark));
  } catch (error) {
    if (error instanceof HexinkError) throw error;
  }
  if (claim) fs.closeSync(claim.descriptor);
  return claim;
}

/** Removes what a killed save by rename left behind. */
export function clearMark(
  { name, identity }: Target,
  { path, owner }: StateFile,
  warn?: (message: string) => void,
): void {
  const descriptor = fs.openSync(path, 'r');
  const mark = readFrame<RenameMark>(descriptor, 0n, fs.fstatSync(descriptor, { bigint: true }).size)?.fields;
  fs.closeSync(descriptor);
  // Its folder may have been renamed since.
  const places = mark ? [mark.sibling, join(dirname(identity ?? mark.path), basename(mark.sibling))] : [];
  const sibling = places.find((place) => statusOf(place));
  if (sibling) {
    if (!removeQuietly(sibling)) return;
    warn?.(`a save of ${name} was interrupted before it changed anything; removed the unfinished copy`);
  } else if (mark) {
    const status = statusOf(mark.path);
    const wasRenamed = status && inodeOf(status) !== mark.replaces && String(status.size) === mark.size;
    if (wasRenamed) removeLogsOf(mark.path, owner);
  }
  removeQuietly(path);
}

/** A hidden file beside `path`, which either takes its place or vanishes. */
export class Sibling {
  readonly path: string;
  readonly descriptor: number;
  private readonly claim: Claim | undefined;

  constructor(
    target: Target,
    private readonly destination: string,
    { size, mode, replaces }: { size: bigint; mode: number; replaces?: fs.BigIntStats },
  ) {
    const unique = randomToken();
    const stem = [...basename(destination)].slice(0, 48).join('');
    this.path = join(dirname(destination), `.${stem}.${unique}.hexink-part`);
    this.claim = leaveMark(target, {
      format: 'hexink-rename',
      formatVersion: 1,
      path: destination,
      sibling: this.path,
      size: String(size),
      replaces: replaces && inodeOf(replaces),
    });
    try {
      this.descriptor = fs.openSync(this.path, 'wx+', mode);
    } catch (error) {
      this.claim?.release();
      throw error;
    }
    process.on('exit', this.remove);
  }

  /** Puts it in place. Its descriptor stays open, and is the caller's. */
  async commit(durable: boolean, warn?: (cause: unknown) => void): Promise<void> {
    fs.renameSync(this.path, this.destination);
    process.off('exit', this.remove);
    // There is no way back from here, so the save has not failed, whatever else does.
    if (durable) await syncFolder(dirname(this.destination)).catch((error: unknown) => warn?.(error));
    this.claim?.fulfil();
  }

  discard(): void {
    process.off('exit', this.remove);
    this.remove();
    fs.closeSync(this.descriptor);
  }

  private readonly remove = (): void => {
    if (removeQuietly(this.path)) this.claim?.release();
    else this.claim?.abandon();
  };
}
