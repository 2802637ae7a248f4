import { HexinkError } from '../../engine/base/errors.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import { formatOffset, quoted } from '../../engine/base/text/format.js';
import { type Application } from '../../engine/templates/applied.js';
import type { TemplateEntry } from '../../engine/templates/entry.js';
import type { Field } from '../../engine/templates/model/field.js';
import { recognise } from '../../engine/templates/recognise.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { Context } from '../core/command.js';
import { scopeOf, type OffsetSpec } from '../core/grammar/offset.js';
import { awaitWhole } from '../storage/await-stream.js';
import { leafAtCaret } from './bit-fields.js';
import { STRUCTURE_PANEL, templatesOf } from './state.js';

const addressOf = ({ document }: Context, offset: bigint): string =>
  formatOffset(document.addresses.toAddress(offset));

/** A script needs the whole of a pipe. On screen the structure grows as it arrives. */
const awaitData = ({ editor, document, job }: Context): MaybePromise<void> =>
  editor.frontend.screen ? undefined : awaitWhole(document, job);

function apply(context: Context, entry: TemplateEntry, origin: bigint): Application {
  const { editor, document } = context;
  const application = appliedTemplates(document).add(entry, origin);
  templatesOf(editor).chosen = entry;
  return application;
}

/** The templates that fit the document at an offset, the best first. */
export function recogniseAt(
  { editor, document, job }: Omit<Context, 'view'>,
  origin: bigint,
  warnsOfBroken: boolean = true,
): Promise<TemplateEntry[]> {
  const content = document.content.slice(origin, document.bounds.end);
  const warn = (message: string): void => (warnsOfBroken ? editor.notify(message, 'warning') : undefined);
  const name = origin === document.bounds.start ? document.name : undefined;
  return recognise(templatesOf(editor).library, { content, name }, job, warn);
}

/** Applies the best of the templates that recognise the file, and names the others. */
async function applyRecognised(context: Context): Promise<Application | undefined> {
  const { editor, document } = context;
  const [entry, ...others] = await recogniseAt(context, document.bounds.start);
  if (entry && others.length > 0 && editor.frontend.screen)
    editor.notify(
      `Applied ${entry.name}. Also recognised: ${others.map(({ name }) => name).join(', ')}`,
      'info',
    );
  const application = entry && apply(context, entry, document.bounds.start);
  if (application) application.alternatives = others;
  return application;
}

/** The applied templates, the latest first. If there are none, the one that recognises the file is applied. */
export async function applicationsFor(context: Context): Promise<Application[]> {
  const { document } = context;
  await awaitData(context);
  const { all } = appliedTemplates(document);
  if (all.length > 0) return all.toReversed();
  const application = await applyRecognised(context);
  if (application) return [application];
  throw new HexinkError('no template recognises this file; choose one with template-apply');
}

/** The field under the caret, from the latest template that has one there. */
export async function fieldAtCaret(
  { view, job }: Context,
  applications: readonly Application[],
): Promise<[Application, Field] | undefined> {
  for (const application of applications) {
    const { tree } = application;
    const field = await tree.evaluate(job, () => leafAtCaret(view, application));
    if (field) return [application, field];
  }
  return undefined;
}

function applyAndShow(context: Context, entry: TemplateEntry, origin: bigint): void {
  apply(context, entry, origin);
  templatesOf(context.editor).isPanelShown = true;
}

/** With nothing applied or recognised, there is a template to be chosen first. */
export async function toggleStructure(context: Context): Promise<void> {
  const { editor, document } = context;
  const state = templatesOf(editor);
  if (appliedTemplates(document).all.length > 0) {
    state.isPanelShown = !state.isPanelShown;
    if (editor.focus === STRUCTURE_PANEL) editor.focus = undefined;
    return;
  }
  if (await applyRecognised(context)) state.isPanelShown = true;
  else await editor.frontend.screen!.openDialog('template-dialog');
}

export async function applyTemplate(context: Context, name: string, offset?: OffsetSpec): Promise<void> {
  const { editor, view, document } = context;
  const entry = templatesOf(editor).library.get(name);
  await awaitData(context);
  applyAndShow(context, entry, offset?.(scopeOf(view)) ?? document.bounds.start);
}

export async function applyAtCaret(context: Context): Promise<void> {
  const { editor, view } = context;
  const entry = templatesOf(editor).chosen ?? (await recogniseAt(context, view.caret))[0];
  if (!entry)
    throw new HexinkError('no template has been chosen, and none recognises the bytes at the caret');
  applyAndShow(context, entry, view.caret);
}

export async function removeTemplate(context: Context, name?: string, offset?: OffsetSpec): Promise<void> {
  const { editor, view, document } = context;
  const applied = appliedTemplates(document);
  const entry = name === undefined ? undefined : templatesOf(editor).library.get(name);
  const origin = offset?.(scopeOf(view));
  const candidates = applied.all
    .filter((other) => (entry ?? other.entry) === other.entry && (origin ?? other.origin) === other.origin)
    .reverse();
  if (candidates.length === 0) {
    const place = origin === undefined ? '' : ` at ${addressOf(context, origin)}`;
    throw new HexinkError(
      name === undefined ? 'no template is applied' : `${quoted(name)} is not applied${place}`,
    );
  }
  const unwanted =
    (candidates.length > 1 && (await fieldAtCaret(context, candidates))?.[0]) || candidates[0]!;
  applied.remove((application) => application === unwanted);
  editor.notify(`Removed ${unwanted.entry.name} from ${addressOf(context, unwanted.origin)}`);
}

export function removeAllTemplates({ document }: Context): void {
  appliedTemplates(document).remove(() => true);
}

export function loadTemplate({ editor }: Context, path: string): void {
  const entry = templatesOf(editor).library.load(path);
  templatesOf(editor).chosen = entry;
  editor.notify(`Loaded ${entry.name}`);
}

export function addImportFolder({ editor }: Context, folder: string): void {
  templatesOf(editor).library.addImportFolder(folder);
}

export function unloadTemplate({ editor }: Context, name: string): void {
  const library = templatesOf(editor).library;
  const entry = library.get(name);
  library.unload(entry);
  for (const document of editor.documents)
    appliedTemplates(document).remove((other) => other.entry === entry);
  if (templatesOf(editor).chosen === entry) templatesOf(editor).chosen = undefined;
}

export async function listTemplates(context: Context): Promise<void> {
  const { editor, document } = context;
  const fitting = await recogniseAt(context, document.bounds.start, false);
  for (const entry of templatesOf(editor).library.entries) {
    const { name, origin, path, fault: error } = entry;
    const recognised = fitting.includes(entry) || undefined;
    const description = error ? undefined : entry.description;
    const applied = appliedTemplates(document)
      .all.filter((application) => application.entry === entry)
      .map((application) => document.addresses.toAddress(application.origin));
    const places = applied.length > 0 ? ` (applied at ${applied.map(formatOffset).join(', ')})` : '';
    const choice = recognised && fitting.length > 1 ? ' (recognised)' : '';
    const text = `${name.padEnd(10)} ${origin.padEnd(8)} ${error ?? description}${choice}${places}`;
    editor.answer(text.trimEnd(), { name, origin, path, description, error, applied, recognised });
  }
}

export async function recolour(context: Context, reset: boolean): Promise<void> {
  for (const application of await applicationsFor(context))
    application.colouring = reset ? 0 : application.colouring + 1;
  templatesOf(context.editor).isPanelShown = true;
}
