import { documentState, viewState } from '../../engine/document/owned-state.js';
import type { Rope } from '../../engine/document/rope.js';
import type { Context } from '../core/command.js';
import { editorState } from '../core/editor-state.js';
import type { Typing } from './typing-run.js';

export interface Mark {
  readonly offset: bigint;
  /** Bytes a row when it was set. */
  readonly columns: bigint;
}

export type Marks = Map<string, Mark>;

/** As in vim, a mark keeps its column through edits that begin in its own row. It follows all others. */
export const marksOf = documentState((document) => {
  const slot = { marks: new Map() as Marks };
  document.events.subscribe((event) => {
    if (!('change' in event) || event.change.removed === event.change.inserted) return;
    for (const [name, { offset, columns }] of slot.marks) {
      if (event.change.offset < offset - (offset % columns))
        slot.marks.set(name, { offset: event.change.map(offset, 'after'), columns });
    }
  });
  return slot;
});

/** What was typed between entering and leaving `edit` mode. */
export interface Typed {
  /** How far Backspace went before the place where typing began. */
  readonly erased: bigint;
  readonly bytes: Rope;
  /** True even if Backspace took all of it back. */
  readonly hasEdited?: boolean;
}

/** What `.` repeats. */
export interface LastChange {
  count: number | undefined;
  typed?: () => Typed;
  again(context: Context, count: number | undefined): Promise<void>;
}

export interface ByteSearch {
  readonly byte: number;
  readonly isBackward: boolean;
  /** It stops one short of the byte. */
  readonly isTill: boolean;
}

interface VimState {
  lastChange?: LastChange;
  /** True while `.` runs, which leaves `lastChange` and `byteSearch` as they are. */
  isRepeating?: boolean;
  byteSearch?: ByteSearch;
  typing?: Typing;
  /** Typing was refused for this reason. What is typed all the same is dropped, until Esc. */
  refusedTyping?: string;
  /** Where vim's `q` would be: waiting for the name of a register, or recording. */
  macro?: 'unnamed' | 'recording';
  /** The clipboard, if it holds whole rows. */
  copiedRows?: Rope;
}

export const vimOf = editorState<VimState>(() => ({}));

/** The column that up and down aim for, as long as the caret is still at `caret`. */
export const aimOf = viewState<{ caret?: bigint; column?: bigint | 'end' }>(() => ({}));
