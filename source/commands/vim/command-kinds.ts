// Which commands go with a count or an operator.
import { writable, type Command } from '../core/command.js';

export const COUNT_LIMIT = 999_999_999;

const isDialog = ({ name }: Command): boolean => name.endsWith('-dialog');

/** It takes the caret somewhere, so an operator can act on the bytes in between. */
export function isMotion(command: Command): boolean {
  if (command.menu === 'Go') return !isDialog(command);
  return /^(find|(find|bookmark|diff|field|overview|run)-(next|previous))$/.test(command.name);
}

/** A count before it means "so many times". */
export function isRepeatable(command: Command): boolean {
  if (isMotion(command) || /^(tab-(next|previous)|wider|narrower)$/.test(command.name)) return true;
  return command.menu === 'Edit' && !isDialog(command) && command.requires?.includes(writable) === true;
}
