/** Linux's major number for the character devices /dev/mtdN. */
export const RAW_FLASH_MAJOR = 90;

/** A write can only clear bits, so without erasing it would leave a mixture of the old bytes and the new. */
export const rawFlashReason = (name: string): string =>
  `${name} is raw flash, which must be erased before it is written; save to a file, and write that with flashcp`;
