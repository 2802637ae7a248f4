import { PACKINGS } from '../../engine/compression/packings.js';
import { defineCommand, dialogCommand, type Command } from '../core/command.js';
import { option, optional, toggle } from '../core/parameters.js';
import { choiceKind, textKind } from '../core/value-kinds.js';

export const insideCommands: readonly Command[] = [
  defineCommand({
    name: 'open-inside',
    menu: 'Structure',
    summary: 'Open the selection, or the stream or member at the caret, as a tab',
    parameters: {
      codec: optional(choiceKind(PACKINGS, 'CODEC')),
      member: option(textKind('NAME'), 'The member of this name, in the archive at the caret'),
      noLimit: toggle('Decode it even if it looks like a bomb'),
    },
    run: async (context, args) => (await import('./open-inside.js')).openInside(context, args),
  }),
  dialogCommand('members-dialog', 'Structure', 'Browse the members of the archive at the caret'),
  defineCommand({
    name: 'members',
    menu: 'Structure',
    summary: 'List the members of the archive at the caret',
    run: async (context) => (await import('./members.js')).listMembers(context),
  }),
];
