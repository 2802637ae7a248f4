import type { ValueStyle } from '../../engine/base/values/codec.js';
import type { OrderedType } from '../../engine/base/values/type-names.js';
import { defineCommand, onScreen, writable, type Command } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { optional, required, toggle, type Arguments } from '../core/parameters.js';
import { textKind, VALUE_TYPE } from '../core/value-kinds.js';
import { inspectorOf } from './state.js';

const STYLE = {
  bigEndian: toggle('Most significant byte first, as with be after the type'),
  hex: toggle('Integers in hex, signed ones as their bits'),
};

function styleOf(
  editor: Editor,
  args: Arguments<typeof STYLE> & { type: OrderedType | undefined },
): ValueStyle {
  return { ...editor.settings, littleEndian: args.type?.littleEndian ?? !args.bigEndian, hex: args.hex };
}

function switchCommand(name: string, summary: string, key: 'littleEndian' | 'hex'): Command {
  return defineCommand({
    name,
    menu: 'Structure',
    summary,
    immediate: true,
    requires: [onScreen],
    run({ editor }) {
      const inspector = inspectorOf(editor);
      inspector[key] = !inspector[key];
      inspector.shown = true;
    },
  });
}

export const inspectorCommands: readonly Command[] = [
  defineCommand({
    name: 'inspector',
    menu: 'Structure',
    summary: 'Show or hide the data inspector',
    immediate: true,
    requires: [onScreen],
    run({ editor }) {
      inspectorOf(editor).shown = !inspectorOf(editor).shown;
      if (editor.focus === 'inspector') editor.focus = undefined;
    },
  }),
  switchCommand('inspector-order', "Switch the inspector's byte order", 'littleEndian'),
  switchCommand('inspector-hex', "Switch the inspector's integers between decimal and hex", 'hex'),
  defineCommand({
    name: 'inspect',
    menu: 'Structure',
    summary: 'Print the value at the caret as this type, else as every type',
    parameters: { type: optional(VALUE_TYPE), ...STYLE },
    async run(context, args) {
      const { inspectAll, inspectOne } = await import('./inspect.js');
      const style = styleOf(context.editor, args);
      await (args.type ? inspectOne(context, args.type.type, style) : inspectAll(context, style));
    },
  }),
  defineCommand({
    name: 'inspect-set',
    menu: 'Structure',
    summary: 'Write a value of this type at the caret',
    parameters: { type: required(VALUE_TYPE), value: required(textKind('VALUE')), ...STYLE },
    requires: [writable],
    async run(context, args) {
      const { setValue } = await import('./inspect.js');
      await setValue(context, args.type.type, args.value, styleOf(context.editor, args));
    },
  }),
];
