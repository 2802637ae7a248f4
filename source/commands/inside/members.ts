import { lengthOf } from '../../engine/base/range.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { escapeControls } from '../../engine/base/text/terminal-text.js';
import { archivesAt, eachMember } from '../../engine/inside/list-members.js';
import type { Member } from '../../engine/templates/members.js';
import type { Context } from '../core/command.js';
import { awaitWhole } from '../storage/await-stream.js';
import { templatesOf } from '../templates/state.js';

/** Those of the innermost archive. */
export async function membersAtCaret(
  { editor, view, document, job }: Context,
  visit: (member: Member) => void | 'stop',
): Promise<void> {
  await awaitWhole(document, job);
  const [archive] = await archivesAt(document, templatesOf(editor).library, view.caret, job);
  await eachMember(archive!, document.content, job, visit);
}

export async function listMembers(context: Context): Promise<void> {
  const { editor, document, isByHand } = context;
  if (isByHand) return editor.frontend.screen!.openDialog('members-dialog');
  await membersAtCaret(context, ({ range, name, codec }) => {
    const [offset, size] = [document.addresses.toAddress(range.start), lengthOf(range)];
    editor.answer(`${formatOffset(offset)} ${size} ${escapeControls(name ?? '')}`.trimEnd(), {
      offset,
      size,
      name,
      codec,
    });
  });
}
