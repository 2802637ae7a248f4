import type { Launch } from '../commands/launch.js';
import { HexinkError } from '../engine/errors.js';

export function runInTerminal(launch: Launch): Promise<number> {
  throw new HexinkError(`cannot show ${launch.locations.join(', ')}: use --batch`);
}
