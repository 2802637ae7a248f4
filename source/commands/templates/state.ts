import { attached } from '../../engine/base/attached.js';
import type { Editor } from '../core/editor.js';

export const STRUCTURE_PANEL = 'structure';

interface StructureState {
  isShown: boolean;
  /** The base of every integer on screen. Absent: as each template says. */
  radix?: 'hex' | 'dec';
}

export const structureState = attached<Editor, StructureState>(() => ({ isShown: false }));
