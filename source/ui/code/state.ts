import { DISASSEMBLY_PANEL } from '../../commands/code/state.js';
import type { Job } from '../../engine/base/job.js';
import type { Program } from '../../engine/code/program.js';
import { documentState } from '../../engine/document/owned-state.js';
import { uiState } from '../core/ui-state.js';
import type { DisassemblyPanel } from './panel.js';

export const PANEL_SHAPE = { name: DISASSEMBLY_PANEL, title: 'Disassembly', width: 39, height: 16 } as const;

/** The panel's code loads when it is first shown. */
export const disassemblyOnScreen = uiState<{ loading?: Promise<DisassemblyPanel>; panel?: DisassemblyPanel }>(
  () => ({}),
);

/** A program and the size of the content that it was read for, or why there is none. */
type ShownProgram = { readonly program: Program; readonly size: bigint } | { readonly failure: string };

export interface Reading {
  inputs?: readonly unknown[];
  job?: Job;
  /** Settles when the reading under way has ended. */
  pending?: Promise<void>;
  latest?: ShownProgram;
}

export const readingOf = documentState((document) => {
  const reading: Reading = {};
  document.events.subscribe(({ kind }) => kind === 'closed' && reading.job?.cancel());
  return reading;
});
