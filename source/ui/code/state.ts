import { DISASSEMBLY_PANEL } from '../../commands/code/state.js';
import { uiState } from '../core/ui-state.js';
import type { DisassemblyPanel } from './panel.js';

export const PANEL_SHAPE = { name: DISASSEMBLY_PANEL, title: 'Disassembly', width: 39, height: 16 } as const;

/** The panel's code loads when it is first shown. */
export const disassemblyOnScreen = uiState<{ loading?: Promise<DisassemblyPanel>; panel?: DisassemblyPanel }>(
  () => ({}),
);
