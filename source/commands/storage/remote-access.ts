import type { RemoteAccess } from '../../engine/storage/stores/source-options.js';
import type { Editor } from '../core/editor.js';

export function remoteAccessOf({ policy, frontend: { screen }, documents }: Editor): RemoteAccess {
  return {
    sudo: policy.sudo,
    lendTerminal: screen && ((work) => screen.lend(work)),
    isScreenShown: screen !== undefined && documents.length > 0,
  };
}
