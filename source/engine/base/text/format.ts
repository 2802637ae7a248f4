const UNITS = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];

/** `0x0000002a`: how every script sees an offset. */
export function formatOffset(offset: bigint): string {
  return `0x${offset.toString(16).padStart(8, '0')}`;
}

/** `0x1F`, `-0x7`. */
export function inHex(value: bigint): string {
  return `${value < 0n ? '-' : ''}0x${(value < 0n ? -value : value).toString(16).toUpperCase()}`;
}

/** `0x14 = 20`: to show how a number was read. */
export function inBothBases(value: bigint): string {
  return `${inHex(value)} = ${value}`;
}

/** `300 B`, `1.2 KiB`. */
export function formatSize(size: bigint): string {
  if (size < 1024n) return `${size} B`;
  let value = Number(size) / 1024;
  let unit = 0;
  for (; value >= 1023.95 && unit < UNITS.length - 1; unit++) value /= 1024;
  return `${Number(value.toFixed(1))} ${UNITS[unit]}`;
}

/** `2a`. */
export const hexByte = (byte: number): string => byte.toString(16).padStart(2, '0');

/** `de ad be ef`. */
export function formatBytes(bytes: Uint8Array, separator: string = ' '): string {
  return Array.from(bytes, hexByte).join(separator);
}

/** `1 byte`, `1,024 bytes`. */
export function counted(count: bigint | number, noun: string, plural: string = `${noun}s`): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${digits} ${digits === '1' ? noun : plural}`;
}

/** Someone's text inside a message, cut to a readable length. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

/** JSON in which a bigint is a number up to 2^53-1 and a decimal string beyond. */
export function toJson(value: unknown): string {
  const json = JSON.stringify(value, (_key, item: unknown) => {
    if (typeof item !== 'bigint') return item;
    return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
  });
  // JSON leaves these control codes bare, and a terminal would act on them.
  return json.replace(/[\x7f-\x9f]/g, (code) => `\\u00${code.charCodeAt(0).toString(16)}`);
}
