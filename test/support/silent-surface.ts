import type { Surface } from '../../source/ui/core/ui.js';

const nothing = () => undefined;

/** A screen that shows nothing, for a `Ui` in the test's own process. */
export const SILENT_SURFACE: Surface = {
  hasColor: true,
  send: nothing,
  redraw: nothing,
  suspend: nothing,
  lend: (work) => work(),
};
