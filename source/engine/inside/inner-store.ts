import { describeError, HexinkError, NegativeAnswer, UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { counted } from '../base/text/format.js';
import type { Document } from '../document/document.js';
import { RopeOrigin, unwrapped } from '../document/pieces/rope-origin.js';
import type { Rope } from '../document/rope.js';
import { haveSameBytes } from '../document/same-bytes.js';
import type { SaveOptions, Store } from '../storage/stores/store.js';
import type { TemplateLibrary } from '../templates/library.js';
import type { Slot } from './slot.js';
import { surroundingsOf } from './surroundings.js';
import { Unmendable, writeBack, type WrittenBack } from './write-back.js';

const forcing = (problem: string, advice: string, label: string): HexinkError =>
  new HexinkError(`${problem}; save --force ${advice}`, [
    { label: 'Cancel', commands: [] },
    { label, commands: ['save --force'] },
  ]);

/** Content that is stored in another document. Saving it is an edit of that one. */
export class InnerStore implements Store {
  source: RopeOrigin;
  savedRemark: string | undefined;

  constructor(
    readonly name: string,
    readonly slot: Slot,
    content: Rope,
    private readonly library: TemplateLibrary,
    /** Writing it back would hide that. */
    private readonly isDamaged: boolean,
  ) {
    this.source = new RopeOrigin(content);
  }

  get outer(): Document {
    return this.slot.outer;
  }

  get status(): string {
    const { packing } = this.slot.storage;
    return `${this.isDamaged ? 'damaged' : 'inside'}${packing === 'none' ? '' : ` ${packing}`}`;
  }

  get writeProtection(): string | undefined {
    if (this.isDamaged) return 'its data is damaged';
    return this.outer.readOnlyReason && `so is ${this.outer.name}`;
  }

  async save(edited: Rope, { force = false, warn }: SaveOptions, job: Job): Promise<void> {
    const { slot, outer, name, library } = this;
    const cannot = `cannot write ${name} back`;
    if (this.isDamaged) throw new NegativeAnswer(`${cannot}: its data is damaged; use save PATH`);
    outer.checkWritable();
    const content = unwrapped(edited);
    const hasChanged = await slot.hasChanged(job);
    if (hasChanged && !force)
      throw forcing(
        `${cannot}: its bytes in ${outer.name} have changed since`,
        'replaces them',
        'Replace them',
      );
    if (!hasChanged && (await this.holds(edited, job))) {
      this.savedRemark = `${outer.name} holds this already`;
      return;
    }

    let outcome: WrittenBack;
    try {
      outcome = await writeBack(
        slot,
        content,
        { library, force, isTight: await this.isOuterTight(job) },
        job,
      );
    } catch (error) {
      if (job.cancelled || error instanceof UnreadableError) throw error;
      const problem = `${cannot}: ${describeError(error)}`;
      throw error instanceof Unmendable
        ? forcing(problem, 'writes it anyway', 'Write it anyway')
        : new HexinkError(problem);
    }
    this.source = new RopeOrigin(content);
    this.savedRemark = describeOutcome(outer, outcome);
    if (outcome.warnings.length > 0) warn?.(outcome.warnings.join('; '));
  }

  close(): void {
    this.slot.release();
  }

  /** Encoding the same content again would give other bytes. Plain ones are not worth reading to find that out. */
  private async holds(content: Rope, job: Job): Promise<boolean> {
    const [first] = content.pieces();
    if (first?.origin === this.source && first.length === this.source.size)
      return content.size === first.length;
    return this.slot.storage.packing !== 'none' && haveSameBytes(content, this.source.rope, job);
  }

  /** True if the outer document lies, as it is, in a place of a fixed size. */
  private async isOuterTight(job: Job): Promise<boolean> {
    const { store } = this.outer;
    if (!(store instanceof InnerStore) || store.slot.storage.packing !== 'none') return false;
    const { mayResize } = await surroundingsOf(store.slot, this.library, job);
    return !mayResize || store.isOuterTight(job);
  }
}

function describeOutcome({ name }: Document, { growth, padding, checksums }: WrittenBack): string {
  const remarks = [
    growth !== 0n &&
      `${counted(growth > 0n ? growth : -growth, 'byte')} ${growth > 0n ? 'longer' : 'shorter'}`,
    padding > 0n && `padded by ${counted(padding, 'byte')}`,
    checksums > 0 && `${counted(checksums, 'checksum')} mended`,
  ].filter(Boolean);
  return `Wrote back into ${name}${remarks.length > 0 ? ` (${remarks.join(', ')})` : ''}`;
}
