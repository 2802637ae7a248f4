import { HexinkError } from '../../base/errors.js';
import { chunkCache } from '../../document/chunk-cache.js';
import { repairInterruptedSave, type RepairOptions } from '../save/repair.js';
import { RemoteFile, type RemotePlace } from './remote-file.js';
import type { RemoteRename } from './remote-rename.js';
import { ignoreRefusal } from './sftp-channel.js';
import { remoteVersionOf, type Attributes } from './sftp-packet.js';

const TYPE_BITS = 0o170000;
const REGULAR = 0o100000;
const FOLDER = 0o040000;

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
  async refresh(options: RepairOptions): Promise<Attributes | undefined> {
    for (const rename of this.unfinished) {
      if (!(await rename.tidyUp(this.place.session.client))) this.dropFile();
      this.unfinished.delete(rename);
    }
    if (this.file?.hasItsName === false) this.dropFile();
    if (this.file) this.file.mayReopen = true;
    let attributes = await this.stat();
    if (!attributes) return void this.dropFile();
    this.checkIsRegular(attributes);
    const held = await this.file?.attributes().catch(ignoreRefusal);
    if (!held || !(await this.file!.seemsToHaveItsName())) this.dropFile();
    if (!this.file) this.replaceFile(attributes.size!).version = remoteVersionOf(attributes);
    const file = this.file!;
    file.verifiedHandle = await file.reader();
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

  private async detectOutsideChange(file: RemoteFile): Promise<void> {
    const { version } = file;
    if (file !== this.file || version === undefined) return;
    const now = await file.attributes();
    if (file !== this.file || version !== file.version || version === remoteVersionOf(now)) return;
    file.version = remoteVersionOf(now);
    file.markChangedOutside(now.size!);
    chunkCache.clear();
  }

  private dropFile(): void {
    if (this.file) this.file.hasItsName = false;
    this.file = undefined;
  }

  private checkIsRegular({ mode = REGULAR, size }: Attributes): void {
    const type = mode & TYPE_BITS;
    if (type === REGULAR && size !== undefined) return;
    throw new HexinkError(
      `cannot open ${this.place.name}: it is ${type === FOLDER ? 'a folder' : 'not a regular file'}`,
    );
  }
}
