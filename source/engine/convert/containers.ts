import type { Rope } from '../document/rope.js';
import { sniffRecordFormat } from './record-file.js';
import { FORMAT_NAMES } from './records.js';

/** Signatures of executables and firmware packages, which people mistake for raw memory images. */
const CONTAINERS: Record<string, RegExp> = {
  ELF: /^\x7fELF/,
  PE: /^MZ.*PE\0\0/s,
  'Mach-O': /^(?:\xfe\xed\xfa[\xce\xcf]|[\xce\xcf]\xfa\xed\xfe)/,
  UF2: /^UF2\nWQ\]\x9e/,
  DfuSe: /^DfuSe\x01/,
};

export async function warnOfContainer(
  name: string,
  content: Rope,
  warn: (message: string) => void,
): Promise<void> {
  const head = Buffer.from(await content.bytes(0n, 1024n)).toString('latin1');
  const records = /^[ -~]{11}/.test(head) ? await sniffRecordFormat(content) : undefined;
  const kind = records
    ? FORMAT_NAMES[records]
    : Object.keys(CONTAINERS).find((key) => CONTAINERS[key]!.test(head));
  if (kind)
    warn(`${name}: this ${kind} file was taken as raw bytes, not as the program and addresses that it holds`);
}
