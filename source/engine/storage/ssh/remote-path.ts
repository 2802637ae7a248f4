import { HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { chunkCache } from '../../document/chunk-cache.js';
import { repairInterruptedSave, type RepairOptions } from '../save/repair.js';
import { FileType, ignoreRefusal, remoteVersionOf, typeOf, type Attributes } from './remote-client.js';
import { RemoteFile } from './remote-file.js';
import type { RemoteRename } from './remote-rename.js';
import type { RemotePlace } from './remote-target.js';
import { isSameByInode } from './same-file.js';

interface RefreshOptions extends RepairOptions {
  readonly job: Job;
  /** What the name led to a moment ago, if the caller has asked. */
  readonly found?: Attributes;
  /** The caller will find out itself if a file of the same size and time has taken the name. */
  readonly checksNameLater?: boolean;
}

export function checkIsRegular(name: string, attributes: Attributes, isOutput: boolean = false): void {
  const type = typeOf(attributes);
  if (type === FileType.regular && attributes.size !== undefined) return;
  const advice = isOutput
    ? 'pipe it out: hexink ... -o - | ssh HOST dd of=PATH'
    : 'pipe it in: ssh HOST cat PATH | hexink';
  const problem = `not a regular file, a disk or flash; ${advice}`;
  throw new HexinkError(`cannot open ${name}: it is ${type === FileType.folder ? 'a folder' : problem}`);
}

/**
 * A path on a server and the file that is there. All who open it share this, so that a save by one keeps the old
 * bytes for the others.
 */
export class RemotePath {
  file: RemoteFile | undefined;
  private readonly unfinished = new Set<RemoteRename>();

  private constructor(readonly place: RemotePlace) {}

  static of(place: RemotePlace): RemotePath {
    const { paths } = place.session;
    if (!paths.has(place.path)) paths.set(place.path, new RemotePath(place));
    return paths.get(place.path)!;
  }

  stat(): Promise<Attributes | undefined> {
    return this.place.session.client.stat(this.place.path);
  }

  /** Remembers a rename that a lost connection interrupted, for `refresh` to clean up. */
  leaveUnfinished(rename: RemoteRename): void {
    this.unfinished.add(rename);
    if (this.file) this.file.mayReopen = false;
  }

  /** Takes back any save that was cut off, and makes `file` and its generation what the name leads to now. */
  async refresh(options: RefreshOptions): Promise<Attributes | undefined> {
    const found = this.file || this.unfinished.size > 0 ? undefined : options.found;
    for (const rename of this.unfinished) {
      if (!(await rename.tidyUp(this.place.session.client))) this.dropFile();
      this.unfinished.delete(rename);
    }
    if (this.file?.hasItsName === false) this.dropFile();
    if (this.file) this.file.mayReopen = true;
    const [named, isSameFile] = found ? [found, false] : await options.job.wait(this.look(options));
    let attributes = named;
    if (!attributes) return void this.dropFile();
    if (!isSameFile) this.replaceFile(attributes.size!).version = remoteVersionOf(attributes);
    const file = this.file!;
    file.verifiedHandle = await options.job.wait(file.reader());
    try {
      if (await repairInterruptedSave(file, options))
        [attributes, file.version] = [await file.attributes(), undefined];
    } finally {
      await file.abandonWrites();
    }
    if (file.version !== remoteVersionOf(attributes)) {
      file.markChangedOutside(attributes.size!);
      chunkCache.clear();
    }
    file.version = remoteVersionOf(attributes);
    return attributes;
  }

  /** For when another file has taken the name. */
  replaceFile(size: bigint): RemoteFile {
    this.dropFile();
    const file = new RemoteFile(this.place, size);
    file.detectOutsideChange = () => this.detectOutsideChange(file);
    return (this.file = file);
  }

  /** What the name leads to, and whether that is `file`. It changes nothing. */
  private async look({ checksNameLater }: RefreshOptions): Promise<[Attributes | undefined, boolean]> {
    const { file } = this;
    const askHeld = (): Promise<Attributes | undefined> | undefined =>
      file?.attributes().catch(ignoreRefusal);
    // Opening has to wait for the type, since it would never return from a pipe.
    const isOpen = file?.isOpen;
    const [named, heldAtOnce] = await Promise.all([this.stat(), isOpen ? askHeld() : undefined]);
    if (!named) return [undefined, false];
    checkIsRegular(this.place.name, named);
    const held = isOpen ? heldAtOnce : await askHeld();
    if (!held) return [named, false];
    const mayBeSame = checksNameLater && remoteVersionOf(held) === remoteVersionOf(named);
    return [named, isSameByInode(held, [named]) ?? (mayBeSame || (await file!.seemsToHaveItsName()))];
  }

  private async detectOutsideChange(file: RemoteFile): Promise<void> {
    const { version } = file;
    if (file !== this.file || version === undefined) return;
    const now = await file.attributes();
    if (file !== this.file || version !== file.version || version === remoteVersionOf(now)) return;
    file.version = remoteVersionOf(now);
    file.markChangedOutside(now.size);
    chunkCache.clear();
  }

  private dropFile(): void {
    if (this.file) this.file.hasItsName = false;
    this.file = undefined;
  }
}
