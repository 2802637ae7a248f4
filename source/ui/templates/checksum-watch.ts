// After an edit, the checksums are verified in the background, so that the screen can say when one is wrong.
import { isEdited } from '../../commands/templates/fix-checksums.js';
import { mendedOf } from '../../commands/templates/state.js';
import { Job } from '../../engine/base/job.js';
import type { Document } from '../../engine/document/document.js';
import { Audit } from '../../engine/templates/audit.js';
import { mayHold, type Template } from '../../engine/templates/language/spec.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import { FieldTree } from '../../engine/templates/tree.js';
import { keyLabel } from '../../keymap/key-name.js';
import type { Ui } from '../core/ui.js';
import { recognisedIn } from './recognise-and-reload.js';
import { checksumWatchOf } from './state.js';

/** A larger document is not read again after every edit. */
const LARGEST_WATCHED = 16n * 1024n * 1024n;
const PAUSE_MS = 100;

interface Placed {
  readonly template: Template;
  readonly origin: bigint;
}

/** The applied templates that have checksums; with none applied, those that recognise the document. */
function templatesWithChecksums(document: Document, ui: Ui): Placed[] {
  const { all } = appliedTemplates(document);
  const origin = document.bounds.start;
  const placed =
    all.length === 0
      ? recognisedIn(document, ui).map((entry) => ({ entry, origin }))
      : all.flatMap((applied) => [applied, ...applied.alternatives.map((entry) => ({ entry, origin }))]);
  return placed
    .map(({ entry, origin }) => ({ template: entry.template, origin }))
    .filter(({ template }) => mayHold(template.root, 'hasChecksums'));
}

/** Undefined if the data does not parse, since then fix-checksums would refuse it. */
async function countWrong(document: Document, placed: Placed[], job: Job): Promise<number | undefined> {
  const content = document.content.slice(0n, document.bounds.end);
  let wrong = 0;
  for (const { template, origin } of placed) {
    const audit = await new Audit(new FieldTree(template, content, origin), (range) =>
      isEdited(document, range),
    ).run(job);
    if (audit.malformed) return undefined;
    wrong += audit.edits.filter(({ copy }) => !copy).length;
  }
  return wrong;
}

/** How many checksums of an edited document are wrong, as last seen; `perhaps` if that cannot be told. */
export function wrongChecksums(document: Document, ui: Ui): number | 'perhaps' {
  const placed = document.history.canUndo || document.modified ? templatesWithChecksums(document, ui) : [];
  const perhaps = document.modified ? 'perhaps' : 0;
  if (placed.length === 0 || document.size > LARGEST_WATCHED) {
    const idle = checksumWatchOf.existing(document);
    idle?.job?.cancel();
    if (idle) Object.assign(idle, { subject: [], wrong: 0 });
    return placed.length === 0 ? 0 : perhaps;
  }
  const watch = checksumWatchOf(document);
  const subject = [document.content, ...placed.flatMap(({ template, origin }) => [template, origin])];
  if (subject.length !== watch.subject.length || subject.some((part, at) => part !== watch.subject[at])) {
    watch.job?.cancel();
    const job = (watch.job = new Job());
    watch.subject = subject;
    const verify = async (): Promise<void> => {
      // Nobody asked for this, so a failure is left for fix-checksums to report.
      const wrong = job.cancelled ? 0 : await countWrong(document, placed, job).catch(() => undefined);
      if (job.cancelled) return;
      watch.wrong = wrong;
      if (wrong && watch.isFreshlySaved)
        ui.notify(
          `Saved ${document.name} with a wrong checksum; ${ui.keyFor('fix-checksums')} fixes it`,
          'warning',
        );
      watch.isFreshlySaved = false;
      ui.refresh();
    };
    setTimeout(() => void verify(), PAUSE_MS).unref();
  }
  return watch.wrong ?? perhaps;
}

/** While one is wrong. With a template applied also after any edit, until they have been mended. */
export function offersMending(document: Document, ui: Ui): boolean {
  if (wrongChecksums(document, ui) === 0) {
    const isAtWork = document.modified && appliedTemplates(document).all.length > 0;
    if (!isAtWork || templatesWithChecksums(document, ui).length === 0) return false;
  }
  return mendedOf(document).content !== document.content;
}

/** For the info bar. Where the key that mends them would type, it names the way there. */
export function describeChecksums(document: Document, ui: Ui): string | undefined {
  const wrong = wrongChecksums(document, ui);
  if (wrong === 0 || wrong === 'perhaps') return undefined;
  const { keymap, modes, commandModes } = ui;
  const [here, there] = [modes, commandModes].map((some) => keymap.keysFor('fix-checksums', some)[0]);
  const way = !here && there && !keymap.isModal ? `: ${ui.keyFor('pane')}, ${keyLabel(there)}` : '';
  return `${wrong === 1 ? 'wrong checksum' : `${wrong} wrong checksums`}${way}`;
}
