import { uiState } from '../core/ui-state.js';
import { OverviewStrip } from './panel.js';

/** Made when the overview is first shown. */
export const overviewStrip = uiState((ui) => new OverviewStrip(ui));
