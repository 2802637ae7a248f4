import { describeError, errorCode, wrapError, HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import type { Generation } from '../../document/generation.js';
import type { Rope } from '../../document/rope.js';
import { DEVICE_VERSION } from '../recovery/log-format.js';
import { saveInPlace } from '../save/in-place.js';
import { repairInterruptedSave } from '../save/repair.js';
import { BlockDevice } from '../sources/block-device.js';
import { deviceInfoOf, refusesWrites, type DeviceInfo } from '../sources/device-info.js';
import { accessSync, closeSync, constants, openSync } from '../system-calls.js';
import { truePathOf } from '../true-path.js';
import { DeviceMessage } from './device-messages.js';
import type { OpenOptions, SaveOptions, Store } from './store.js';

function whyReadOnly(name: string, { isWriteProtected }: DeviceInfo, writable?: boolean): string | undefined {
  if (isWriteProtected ?? (writable && refusesWrites(name))) return DeviceMessage.writeProtected(name);
  if (!writable) return DeviceMessage.needsWritable(name);
  try {
    accessSync(name, constants.W_OK);
    return undefined;
  } catch (error) {
    return `${name} is read-only: ${describeError(error)}`;
  }
}

/** Linux refuses an exclusive open of a device that is mounted, or part of an array or a volume. */
function isInUse(path: string): boolean {
  try {
    closeSync(openSync(path, constants.O_RDONLY | constants.O_EXCL));
    return false;
  } catch (error) {
    return errorCode(error) === 'EBUSY';
  }
}

class DeviceStore implements Store {
  readonly identity: string;
  readonly version = DEVICE_VERSION;
  readonly fixedSizeReason: string;
  source: Generation;

  constructor(
    readonly name: string,
    private readonly device: BlockDevice,
    readonly sectorSize: number,
    readonly readOnlyReason: string | undefined,
  ) {
    this.identity = device.identity;
    this.fixedSizeReason = DeviceMessage.fixedSize(name);
    this.source = device.generation;
  }

  get uniqueId(): string | undefined {
    return this.device.uniqueId;
  }

  async save(content: Rope, options: SaveOptions, job: Job): Promise<void> {
    if (options.backup) throw new HexinkError(DeviceMessage.noBackup(this.name));
    try {
      this.device.detectOutsideChange();
      this.source = await saveInPlace(this.device, this.source, content, options, job);
    } finally {
      this.device.endWriting();
    }
  }

  reload(): Promise<void> {
    this.source = BlockDevice.at(this.name, this.identity, deviceInfoOf(this.identity)).generation;
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.device.closeReader();
  }
}

export async function openDeviceStore(name: string, options: OpenOptions): Promise<Store> {
  let device: BlockDevice | undefined;
  try {
    const info = deviceInfoOf(name);
    if (info.size === 0n) throw new Error('the device holds no medium');
    device = BlockDevice.at(name, truePathOf(name), info);
    const readOnlyReason = whyReadOnly(name, info, options.writable);
    const readOnly = options.readOnly === true || readOnlyReason !== undefined;
    if (await repairInterruptedSave(device, { ...options, readOnly })) {
      device.generation.markChangedOutside(info.size);
    }
    if (!readOnly && isInUse(name)) {
      options.warn?.(DeviceMessage.inUse(name));
    }
    return new DeviceStore(name, device, info.sectorSize, readOnlyReason);
  } catch (error) {
    await device?.closeReader();
    throw wrapError(`cannot open ${name}`, error);
  } finally {
    device?.endWriting();
  }
}
