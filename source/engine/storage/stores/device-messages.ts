/** What is said of a disk, here or on another machine. */
export const DeviceMessage = {
  writeProtected: (name: string): string => `${name} is read-only: the device is write-protected`,
  needsWritable: (name: string): string => `${name} is a device, and read-only without --writable`,
  fixedSize: (name: string): string => `${name} is a device, and its size is fixed`,
  noBackup: (name: string): string =>
    `cannot keep a backup of the device ${name}; copy it first, and leave out --backup`,
  inUse: (name: string): string =>
    `${name} is mounted or otherwise in use; writing to it can corrupt what it holds`,
} as const;
