import { editorState } from '../core/editor-state.js';
import type { SettingName } from '../core/settings.js';

export interface SettingsFile {
  /** Absent in the library, whose settings come from its host. */
  path?: string;
  /** The settings that commands have changed since it was last written. A flag holds for its run alone. */
  readonly changed: Set<SettingName>;
}

export const settingsFileOf = editorState<SettingsFile>(() => ({ changed: new Set() }));
