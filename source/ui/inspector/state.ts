import { uiState } from '../core/ui-state.js';
import type { InspectorPanel } from './panel.js';

/** The panel is made just after the first frame, so that it costs start-up nothing. */
export const inspectorOnScreen = uiState<{ panel?: InspectorPanel }>(() => ({}));
