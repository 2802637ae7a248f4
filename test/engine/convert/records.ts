/** One Intel HEX record, from its digits without the length and the checksum. */
export function ihex(offset: string, type: string, data = '') {
  const bytes = Buffer.from(`00${offset}${type}${data}`, 'hex');
  bytes[0] = data.length / 2;
  return `:${withChecksum(bytes, 0)}`;
}

/** One S-record, from the digits of its address and data. */
export function srec(type: number, digits: string) {
  const bytes = Buffer.from(`00${digits}`, 'hex');
  bytes[0] = bytes.length;
  return `S${type}${withChecksum(bytes, 0xff)}`;
}

export const END = ':00000001FF';

export const lines = (...texts: string[]) => `${texts.join('\n')}\n`;

function withChecksum(bytes: Buffer, total: number) {
  const checksum = bytes.reduce((left, byte) => left - byte, total);
  return Buffer.from([...bytes, checksum])
    .toString('hex')
    .toUpperCase();
}
