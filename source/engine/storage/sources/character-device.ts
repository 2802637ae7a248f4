import { RAW_FLASH_MAJOR } from './raw-flash.js';
import { realpathSync, type Stats } from '../system-calls.js';

/** Linux's numbers for physical memory, kernel memory and ports. */
const MEMORY_DEVICES = [0x101, 0x102, 0x104];
/** The devices of macOS and the BSDs that store nothing: sinks, terminals, serial lines and printers. */
const STREAM_NAME = /^\/dev\/(null|zero|console|pts\/\d+|(tty|cu|dty|u?lpt)[^/]*)$/;

/**
 * What writing to a character device would do. Only Linux has fixed numbers for them. Elsewhere disks are character
 * devices too, and take only whole sectors, so any that is not known by name is `unknown`.
 */
export function characterDeviceKind(
  path: string,
  { rdev }: Stats,
): 'stream' | 'raw-flash' | 'memory' | 'unknown' {
  if (process.platform !== 'linux') return STREAM_NAME.test(realpathSync(path)) ? 'stream' : 'unknown';
  if (((rdev >> 8) & 0xfff) === RAW_FLASH_MAJOR) return 'raw-flash';
  return MEMORY_DEVICES.includes(rdev) ? 'memory' : 'stream';
}
