import { HexinkError, type Choice } from '../../base/errors.js';

export type OutsideChange = 'changed' | 'truncated' | 'replaced' | 'deleted' | 'created';

export function describeOutsideChange(name: string, change: OutsideChange): string {
  return `${name} was ${change} on disk by another program`;
}

/** What a save throws rather than write over another program's work. */
export function outsideChangeError(name: string, change: OutsideChange): HexinkError {
  const isGone = change === 'deleted';
  const choices: Choice[] = [
    { label: 'Cancel', commands: [] },
    { label: isGone ? 'Write it again' : 'Overwrite', commands: ['save --force'] },
    { label: 'Save as', commands: ['save-as-dialog'] },
    ...(isGone ? [] : [{ label: 'Reload, dropping my edits', commands: ['reload --force'] }]),
  ];
  const advice = `save --force ${isGone ? 'writes it again' : 'overwrites that'}`;
  return new HexinkError(`${describeOutsideChange(name, change)}; ${advice}`, choices);
}
