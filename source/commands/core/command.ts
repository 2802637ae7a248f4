import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Document } from '../../engine/document/document.js';
import type { Selection } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import type { Editor } from './editor.js';
import type { Arguments, Parameters } from './parameters.js';
/** The headings of the menu, the help screen and the reference, in order. */
export const MENUS = [
  'File',
  'Edit',
  'Select',
  'Go',
  'Search',
  'Structure',
  'Bookmarks',
  'Compare',
  'Tools',
  'View',
  'Help',
] as const;

export interface Context {
  readonly editor: Editor;
  /** The active view, and its document. */
  readonly view: View;
  readonly document: Document;
  /** Shown with its progress, and open to cancelling, for as long as the command runs. */
  readonly job: Job;
  /** A key, a dialog or the `:` line gave the command. For a script or a host it is absent, screen or no screen. */
  readonly isByHand?: boolean;
}

/** Why a command cannot run now, or undefined if it can. */
export type Requirement = (editor: Editor) => string | undefined;

/** A command never prompts: a dialog collects its arguments and then runs it. */
export interface Command<P extends Parameters = Parameters> {
  readonly name: string;
  readonly menu: (typeof MENUS)[number];
  /** One short line, with no full stop. */
  readonly summary: string;
  readonly parameters?: P;
  readonly requires?: readonly Requirement[];
  /** It changes no bytes and returns at once, so it need not wait for a running command. */
  readonly immediate?: boolean;
  /** It concerns no document, so a batch run of such commands takes no FILE. */
  readonly needsNoFile?: boolean;
  /** Changing the size is what it is for, so overwrite mode asks no question. */
  readonly resizes?: true | ((args: Readonly<Record<string, unknown>>) => boolean);
  /** It is made for keymaps, so the menu and the palette leave it out. */
  readonly keysOnly?: boolean;
  /** Refuses arguments that do not go together, while the syntax is being checked. */
  check?(args: Arguments<P>): void;
  run(context: Context, args: Arguments<P>): MaybePromise<void>;
}

export function defineCommand<P extends Parameters = Record<never, never>>(command: Command<P>): Command {
  return command;
}

export const writable: Requirement = ({ view }) => view.document.readOnlyReason;
export const resizable: Requirement = ({ view }) => view.document.fixedSizeReason;
export const selected: Requirement = ({ view }) => (view.selection ? undefined : 'nothing is selected');
export const onScreen: Requirement = ({ frontend }) =>
  frontend.screen ? undefined : 'this needs the editor; there is no screen in batch mode';

export function requireSelection(view: View): Selection {
  if (!view.selection) throw new HexinkError('nothing is selected');
  return view.selection;
}

/** A command that opens the dialog of its own name. */
export function dialogCommand(
  name: string,
  menu: Command['menu'],
  summary: string,
  requires: readonly Requirement[] = [],
): Command {
  return {
    name,
    menu,
    summary,
    requires: [onScreen, ...requires],
    run: ({ editor }) => editor.frontend.screen!.openDialog(name),
  };
}
