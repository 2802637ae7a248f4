import { HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { chunkCache } from '../../document/chunk-cache.js';
import type { Generation } from '../../document/generation.js';
import type { Rope } from '../../document/rope.js';
import { DEVICE_VERSION } from '../recovery/log-format.js';
import { saveInPlace } from '../save/in-place.js';
import { repairInterruptedSave } from '../save/repair.js';
import { outsideChangeError } from '../sources/outside-change.js';
import { rawFlashReason } from '../sources/raw-flash.js';
import type { Attributes } from '../ssh/remote-client.js';
import { isRawFlash, RemoteDisk, type DiskFacts } from '../ssh/remote-disk.js';
import type { RemotePlace } from '../ssh/remote-target.js';
import { ConnectedStore } from './connected-store.js';
import { DeviceMessage } from './device-messages.js';
import type { SourceOptions } from './source-options.js';
import type { SaveOptions, Store } from './store.js';

class RemoteDiskStore extends ConnectedStore {
  readonly version = DEVICE_VERSION;
  readonly fixedSizeReason = DeviceMessage.fixedSize(this.name);
  source: Generation;

  constructor(
    name: string,
    private readonly disk: RemoteDisk,
    readonly sectorSize: number,
    readonly readOnlyReason: string | undefined,
    options: SourceOptions,
  ) {
    super(name, disk.place, { ...options, readOnly: options.readOnly || readOnlyReason !== undefined });
    this.source = disk.generation;
  }

  async load(job: Job): Promise<void> {
    await this.repair(job);
    this.source = this.disk.generation;
    await this.rememberSamples(job);
  }

  refresh(job: Job): Promise<void> {
    return this.withConnection('reach', job, () => this.findDisk(job));
  }

  reload(job: Job): Promise<void> {
    return this.withConnection('open', job, async () => {
      await job.wait(this.disk.checkIsPresent());
      this.disk.markChangedOutside(this.source.size);
      await this.load(job);
    });
  }

  save(content: Rope, options: SaveOptions, job: Job): Promise<void> {
    if (options.backup) return Promise.reject(new HexinkError(DeviceMessage.noBackup(this.name)));
    const { disk } = this;
    const save = async (): Promise<void> => {
      await this.findDisk(job, disk.isOpen);
      const [known, now] = await job.wait(Promise.all([this.knownFingerprint, this.sample()]));
      if (known !== undefined && known !== now && !options.force)
        throw outsideChangeError(this.name, 'changed');
      const beforeWriting = (): Promise<void> => disk.checkWritesReachIt();
      const before = this.source === disk.generation ? { fingerprint: now } : undefined;
      this.source = await saveInPlace(disk, this.source, content, { ...options, before, beforeWriting }, job);
      this.knownFingerprint = disk.appearanceAfterSave().then(
        ({ fingerprint }) => fingerprint,
        () => undefined,
      );
      await this.knownFingerprint;
    };
    return this.withConnection('save', job, () => disk.whileSaving(save));
  }

  override close(): void {
    super.close();
    this.disk.releaseHandle();
  }

  private async findDisk(job: Job, isHeld: boolean = false): Promise<void> {
    if (!isHeld) await job.wait(this.disk.checkIsPresent());
    await this.repair(job);
  }

  private async repair(job: Job): Promise<void> {
    const { disk } = this;
    try {
      if (!(await repairInterruptedSave(disk, { ...this.options, job }))) return;
      disk.markChangedOutside(disk.generation.size);
      chunkCache.clear();
    } finally {
      await disk.abandonWrites();
    }
  }
}

async function whyReadOnly(
  { name, path, session }: RemotePlace,
  facts: DiskFacts,
  writable?: boolean,
): Promise<string | undefined> {
  if (facts.isWriteProtected) return DeviceMessage.writeProtected(name);
  if (!writable) return DeviceMessage.needsWritable(name);
  const protection = await session.client.writeProtection(path);
  return protection && `${name} is read-only: ${protection}`;
}

export async function openRemoteDiskStore(
  place: RemotePlace,
  attributes: Attributes,
  options: SourceOptions,
  job: Job,
): Promise<Store> {
  const { name } = place;
  const flashReason = isRawFlash(place.path, attributes) ? rawFlashReason(name) : undefined;
  if (flashReason && (options.isOutput || options.writable)) throw new HexinkError(flashReason);
  const [disk, facts] = await job.wait(RemoteDisk.open(place, attributes));
  const [readOnlyReason, isMounted] = await job.wait(
    Promise.all([
      flashReason ?? whyReadOnly(place, facts, options.writable),
      options.writable && disk.isMounted(),
    ]),
  );
  const store = new RemoteDiskStore(name, disk, facts.sectorSize, readOnlyReason, options);
  try {
    await store.load(job);
  } catch (error) {
    store.close();
    throw error;
  }
  if (isMounted && !readOnlyReason) options.warn?.(DeviceMessage.inUse(name));
  return store;
}
