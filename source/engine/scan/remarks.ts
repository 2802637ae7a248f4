import { counted } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import { showPlace, type Place } from './describe-find.js';

const MOST_NOTES = 10;

/** What a scan has to say besides its finds, in few lines whatever the data. */
export class Remarks {
  /** What has kept something from being examined: for each cause, a line on the first place. */
  readonly limitsMet = new Map<string, string>();
  private notes = 0;

  constructor(
    private readonly warn: (message: string) => void,
    private readonly addresses: AddressMap,
  ) {}

  note(place: Place, format: string, text: string): void {
    if (this.notes++ < MOST_NOTES) this.warn(this.line(place, format, text));
  }

  limit(place: Place, format: string, cause: string): void {
    if (!this.limitsMet.has(cause)) this.limitsMet.set(cause, this.line(place, format, cause));
  }

  finish(): void {
    if (this.notes > MOST_NOTES)
      this.warn(`${counted(this.notes - MOST_NOTES, 'more stream')} could not be decoded`);
  }

  private line(place: Place, format: string, text: string): string {
    return `${format} at ${showPlace(place, this.addresses)}: ${text}`;
  }
}
