import { HexinkError } from '../../engine/base/errors.js';
import { andThen } from '../../engine/base/maybe-promise.js';
import { formatOffset } from '../../engine/base/text/format.js';
import type { NumberType } from '../../engine/base/values/number-types.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import { Rope } from '../../engine/document/rope.js';
import { cellFormatOf } from '../core/caret-cell.js';
import { defineCommand, writable, type Command } from '../core/command.js';
import { kebabCase, optional, required, type ValueKind } from '../core/parameters.js';
import { formatSetting, SETTINGS } from '../core/settings.js';
import { integerKind, NUMBER_TYPE } from '../core/value-kinds.js';
import { changeSetting } from '../screen/settings-commands.js';
import { followPointer } from './follow-pointer.js';

const POINTER_TYPE: ValueKind<NumberType> = {
  ...NUMBER_TYPE,
  parse(text) {
    const type = NUMBER_TYPE.parse(text);
    if (type.kind === 'float') throw new HexinkError(`${text} is a float, and an address is an integer`);
    return type;
  },
};

/** With no argument it switches over. */
function switchCommand(setting: 'hexPane' | 'textPane' | 'follow' | 'remember', summary: string): Command {
  const name = kebabCase(setting);
  return defineCommand({
    name,
    menu: 'View',
    summary,
    immediate: true,
    parameters: { state: optional(SETTINGS[setting].kind) },
    run({ editor }, { state }) {
      changeSetting(editor, setting, state ?? !editor.settings[setting]);
      if (state === undefined) editor.notify(`${name} is ${formatSetting(editor.settings[setting])}`);
    },
  });
}

export const cellsCommands: readonly Command[] = [
  defineCommand({
    name: 'cells',
    menu: 'View',
    summary: 'Show and type groups as hex, binary, octal, decimal, signed or float',
    immediate: true,
    parameters: { kind: required(SETTINGS.cells.kind) },
    run({ editor }, { kind }) {
      changeSetting(editor, 'cells', kind);
      const { size } = cellFormatOf(editor.settings);
      if (size !== editor.settings.group)
        editor.notify(`Floats of ${size} bytes; set group 2 or 8 for others`);
    },
  }),
  defineCommand({
    name: 'byte-order',
    menu: 'View',
    summary: 'Show groups as little-endian or big-endian words',
    immediate: true,
    parameters: { order: required(SETTINGS.byteOrder.kind) },
    run({ editor }, { order }) {
      changeSetting(editor, 'byteOrder', order);
      if (order !== 'none' && cellFormatOf(editor.settings).size === 1)
        editor.notify('A group is one byte now; for 32-bit words use :set group 4');
    },
  }),
  switchCommand('hexPane', 'Show or hide the hex pane'),
  switchCommand('textPane', 'Show or hide the text pane'),
  switchCommand('follow', 'Keep the caret at the end of a growing file, or stop that'),
  switchCommand('remember', 'Keep places, recent files and histories between runs, or stop that'),
  defineCommand({
    name: 'follow-pointer',
    menu: 'Go',
    summary: 'Go to the address stored at the caret, such as a reset vector',
    parameters: { type: optional(POINTER_TYPE) },
    run: (context, { type }) => followPointer(context, type),
  }),
  defineCommand({
    name: 'toggle-bit',
    menu: 'Edit',
    summary: "Flip one bit of the caret's byte; 0 is the lowest",
    parameters: { bit: required(integerKind('N', 0, 7)) },
    requires: [writable],
    run({ editor, view, document, job }, { bit }) {
      const { caret } = view;
      if (caret >= document.bounds.end) throw new HexinkError('there is no byte at the end');
      view.placeCaret(caret);
      const old = new Uint8Array(1);
      return andThen(interactiveContent(document.content, job).read(caret, old), () => {
        const byte = old[0]! ^ (1 << bit);
        document.overwrite(caret, Rope.of(Uint8Array.of(byte)));
        const address = formatOffset(document.addresses.toAddress(caret));
        editor.notify(`Bit ${bit} at ${address} is now ${(byte >> bit) & 1}`);
      });
    },
  }),
];
