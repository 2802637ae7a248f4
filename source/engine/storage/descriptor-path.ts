// Finds a path by which an open descriptor can be opened afresh. /dev/fd/N will not do: on macOS and the BSDs it
// gives a duplicate, which shares its position and its modes with the original.
import { inodeOf } from './file-status.js';
import * as fs from './system-calls.js';

/** Undefined where there is no /proc. */
export function pathUnderProc(descriptor: number): string | undefined {
  return process.platform === 'linux' && fs.existsSync('/proc/self/fd')
    ? `/proc/self/fd/${descriptor}`
    : undefined;
}

function nodeIn(folder: string, inode: string): string | undefined {
  try {
    const paths = fs.readdirSync(folder).map((name) => `${folder}/${name}`);
    return paths.find((path) => {
      const status = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
      return status && inodeOf(status) === inode;
    });
  } catch {
    return undefined;
  }
}

/** For a descriptor of a terminal or another device. Without /proc, its node is looked for under /dev. */
export function pathOfDevice(descriptor: number): string | undefined {
  const inode = inodeOf(fs.fstatSync(descriptor, { bigint: true }));
  return pathUnderProc(descriptor) ?? nodeIn('/dev/pts', inode) ?? nodeIn('/dev', inode);
}
