const FIRST_STAND_IN = 0xe000;

/**
 * `ink-text-input` counts UTF-16 units, and Ink acts on control codes. So astral characters, control codes
 * and raw bytes go through them as one private-use character each. There is room for 8,192 different ones.
 */
export class StandIns {
  private readonly originals: string[] = [];

  hide(text: string): string {
    return text.replace(/[^ -~\xa0-\ud7ff]/gu, (character) => {
      const known = this.originals.indexOf(character);
      return String.fromCharCode(FIRST_STAND_IN + (known >= 0 ? known : this.originals.push(character) - 1));
    });
  }

  restore(text: string): string {
    return text.replace(/[\ue000-\uffff]/g, (unit) => this.originals[unit.charCodeAt(0) - FIRST_STAND_IN]!);
  }
}
