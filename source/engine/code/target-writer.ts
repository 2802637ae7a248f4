import type { ByteBuffer } from '../base/io/byte-buffer.js';
import { escapeControls } from '../base/text/terminal-text.js';
import { symbolText, targetText } from './describe.js';
import type { Program, Stretch } from './program.js';

const MOST_KEPT = 16_384;
const HEX = Buffer.from('0x');
const PLUS_HEX = Buffer.from('+0x');
const CLOSE = Buffer.from('>\n');

/** Ends a line with `targetText`. A fifth of all instructions have a target, so it spares searches and strings. */
export class TargetWriter {
  /** Of targets in other stretches. They hold until the listing comes to another mapping. */
  private readonly kept = new Map<bigint, string>();
  private stretch: Stretch | undefined;
  private address = 0;
  /** 0 if the stretch has no label, or addresses too high for a number. */
  private size = 0;
  private opening: Buffer | undefined;

  constructor(
    private readonly program: Program,
    private readonly out: ByteBuffer,
  ) {}

  enter(stretch: Stretch): void {
    const { start, end, address, label } = stretch;
    if (this.stretch && this.stretch.address - this.stretch.start !== address - start) this.kept.clear();
    [this.stretch, this.address, this.opening] = [stretch, Number(address), undefined];
    const isPlain = label !== undefined && Number.isSafeInteger(Number(address + end - start));
    this.size = isPlain ? Number(end - start) : 0;
  }

  /** For a target this far from the start of the stretch. False if that is not within it. */
  writeWithin(distance: number): boolean {
    const { out } = this;
    if (distance <= 0 || distance >= this.size) return false;
    this.opening ??= Buffer.from(` <${escapeControls(this.stretch!.label!)}`);
    out.all(HEX).hexDigits(this.address + distance);
    out.copy(this.opening, 0, this.opening.length);
    out.all(PLUS_HEX).hexDigits(distance);
    out.all(CLOSE);
    return true;
  }

  write(target: bigint): void {
    const { kept, stretch } = this;
    if (this.writeWithin(Number(target - stretch!.address))) return;
    let text = kept.get(target);
    if (text === undefined) {
      if (kept.size === MOST_KEPT) kept.clear();
      kept.set(target, (text = `${targetText(target, symbolText(this.program, stretch!, target))}\n`));
    }
    this.out.text(text);
  }
}
