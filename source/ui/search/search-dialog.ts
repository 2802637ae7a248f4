import { quoteWord } from '../../commands/core/grammar/words.js';
import type { Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { SearchDialogSpec } from './feature.js';
import { DIALOG_WIDTH, newSearcher } from './searcher.js';

const PREFIX_TIP: Line = {
  text: 'A number: u32:1000, u16be:0x1F4, f32:1.5.  To be sure: hex:cafe, text:cafe',
  style: 'muted',
};

export function searchDialog(ui: Ui): SearchDialogSpec {
  const searcher = ui.keptForm(newSearcher);
  const { form } = searcher;
  const limit = (): string => (form.limit.value ? `--limit=${quoteWord(form.limit.value)}` : '');
  return {
    title: 'Search',
    width: DIALOG_WIDTH,
    placement: 'bottom',
    fields: [form.pattern, ...form.options, form.limit],
    preview() {
      const lines = searcher.preview();
      return lines.length < 2 && form.mode.value === 'either' ? [lines[0] ?? '', PREFIX_TIP] : lines;
    },
    previewRows: 2,
    startOn(mode) {
      form.mode.value = mode as typeof form.mode.value;
      return form.pattern;
    },
    markedSearch: searcher.markedSearch,
    actions: [
      { label: 'Find', run: () => searcher.findNext() },
      { label: 'Find all', key: 'alt+a', run: () => searcher.run('find-all', limit()) },
      { label: 'Replace', key: 'ctrl+r', hidden: true, run: () => ui.run('replace-dialog') },
    ],
  };
}
