import { parseOffset, scopeOf } from '../../commands/core/grammar/offset.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import { completePath } from '../../commands/core/value-kinds.js';
import { recogniseAt } from '../../commands/templates/applying.js';
import { templatesOf } from '../../commands/templates/state.js';
import { HexinkError } from '../../engine/base/errors.js';
import type { TemplateEntry } from '../../engine/templates/entry.js';
import { looksLikePath } from '../../engine/templates/folder.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import { wrap, type Line } from '../core/cells/line.js';
import { showOffset, radixOf, inBothBases } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { Action, DialogSpec } from '../core/widgets/dialog.js';
import { ToggleField } from '../core/widgets/fields.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';
import { recognisedIn } from './recognise-and-reload.js';

/** A template has a row for each place where it is applied, or one if there is none. */
interface Row {
  readonly entry: TemplateEntry;
  readonly origin?: bigint;
  readonly fault?: string;
}

/** What is applied comes first, then what recognises the file. */
function listRows(ui: Ui, recognised: readonly TemplateEntry[]): Row[] {
  const { editor } = ui;
  const applied = appliedTemplates(editor.view.document).all.toReversed();
  const rank = (entry: TemplateEntry): number =>
    recognised.includes(entry) ? recognised.indexOf(entry) : recognised.length;
  const others = templatesOf(editor)
    .library.entries.filter((entry) => !applied.some((application) => application.entry === entry))
    .sort((a, b) => rank(a) - rank(b));
  return [
    ...applied.map(({ entry, origin }) => ({ entry, origin })),
    ...others.map((entry) => ({ entry, fault: entry.fault })),
  ];
}

function loadDialog(ui: Ui, onLoaded: () => void): DialogSpec {
  const path = new TextField({ label: 'File', complete: completePath });
  const load = async (): Promise<void> => {
    await ui.run(`template-load ${quoteWord(path.value)}`);
    onLoaded();
  };
  return {
    title: 'Load a template',
    fields: [path],
    preview: (width) => candidateLines(path, width),
    previewRows: 4,
    actions: [{ label: 'Load', run: load }],
  };
}

export async function templateDialog(ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const { view } = editor;
  const { document } = view;
  // Over a slow link it opens with what has been recognised so far.
  const recognised = await editor.perform('Recognising', (job) =>
    document.store.source.slow
      ? templatesOf(editor)
          .library.survey(job)
          .then(() => recognisedIn(document, ui))
      : recogniseAt({ editor, document, job }, document.bounds.start, false),
  );
  const filter = new TextField({
    label: 'Template',
    placeholder: 'type to narrow the list, or a path',
    complete: (text) => (looksLikePath(text) ? completePath(text) : []),
  });
  const offset = new TextField({ label: 'At', placeholder: 'the start; . is the caret', width: 28 });
  const hints = new ToggleField({ label: 'Field hints', inline: true, value: editor.settings.fieldHints });

  let rows: Row[] = [];
  const stateOf = ({ entry, origin }: Row): string =>
    origin === undefined
      ? recognised.includes(entry)
        ? 'recognised'
        : ''
      : `at ${showOffset(origin, view, editor.settings)}`;
  const table = new Table<Row>({
    columns: [
      { title: 'Name', width: 12, grow: 1, text: ({ entry }) => entry.name },
      {
        title: 'Format',
        width: 24,
        grow: 3,
        text: ({ entry, fault }) => (fault ? 'broken' : entry.description),
      },
      {
        title: 'Applied',
        width: 13,
        text: stateOf,
        sortKey: ({ origin }) => origin ?? -1,
        style: () => 'accent',
      },
      { title: 'From', width: 7, text: ({ entry }) => entry.origin, style: () => 'muted' },
    ],
    count: () => rows.length,
    row: (index) => rows[index]!,
    rowStyle: ({ fault }) => (fault ? 'error' : undefined),
    empty: () => (looksLikePath(filter.value) ? 'Enter applies that file' : 'No template matches'),
  });
  const relist = (): void => {
    const wanted = filter.value.trim().toLowerCase();
    const rank = ({ entry, fault }: Row): number => {
      const name = entry.name.toLowerCase();
      const mentions = name.includes(wanted) || (!fault && entry.description.toLowerCase().includes(wanted));
      return name === wanted ? 3 : name.startsWith(wanted) ? 2 : Number(mentions);
    };
    rows = listRows(ui, recognised)
      .filter((row) => rank(row) > 0)
      .sort((a, b) => rank(b) - rank(a));
    table.reset();
    table.cursor = 0;
  };
  relist();

  const addressOf = (origin: bigint): bigint => document.addresses.toAddress(origin);
  const typedAddress = (): bigint =>
    addressOf(
      offset.value.trim() ? parseOffset(offset.value, radixOf(ui))(scopeOf(view)) : document.bounds.start,
    );
  const chosenName = (): string => {
    if (table.current) return quoteWord(table.current.entry.name);
    if (filter.value) return quoteWord(filter.value);
    throw new HexinkError('there is no template to choose');
  };
  const staying = (label: string, key: string, line: () => string, visible?: () => boolean): Action => ({
    label,
    key,
    visible,
    keepOpen: true,
    async run() {
      await ui.run(line());
      relist();
    },
  });
  const anyApplied = (): boolean => appliedTemplates(document).all.length > 0;
  const preview = (width: number): Line[] => {
    const fault = table.current?.fault;
    if (fault) return wrap(fault, width).map((text) => ({ text, style: 'error' }));
    if (offset.value.trim()) return [[{ text: 'Read as ', style: 'muted' }, inBothBases(typedAddress())]];
    return looksLikePath(filter.value)
      ? candidateLines(filter, width)
      : [{ text: table.current?.entry.path ?? '', style: 'muted' }];
  };

  return {
    title: 'Templates',
    width: 78,
    fields: [filter, offset, hints],
    filters: true,
    preview,
    previewRows: 2,
    table,
    onChange(field) {
      if (field === filter) relist();
      if (field === hints) void ui.guard(() => ui.run(`set field-hints ${hints.value ? 'on' : 'off'}`));
    },
    actions: [
      { label: 'Apply', run: () => ui.run(`template-apply ${chosenName()} ${typedAddress()}`) },
      staying(
        'Remove',
        'ctrl+r',
        () => `template-remove ${chosenName()} ${addressOf(table.current!.origin!)}`,
        () => table.current?.origin !== undefined,
      ),
      staying('Remove all', 'ctrl+x', () => 'template-remove-all', anyApplied),
      { label: 'Load', key: 'ctrl+o', keepOpen: true, run: () => ui.open(loadDialog(ui, relist)) },
      staying(
        'Unload',
        'ctrl+n',
        () => `template-unload ${chosenName()}`,
        () => table.current !== undefined,
      ),
      staying('Colours', 'ctrl+p', () => 'template-recolor', anyApplied),
      { label: 'Fields', key: 'ctrl+t', visible: anyApplied, run: () => ui.run('structure-dialog') },
    ],
  };
}
