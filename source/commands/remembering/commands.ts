import { HexinkError, wrapError } from '../../engine/base/errors.js';
import { clamp, max } from '../../engine/base/range.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { defineCommand, onScreen, type Command, type Requirement } from '../core/command.js';
import { remembering } from './state.js';

const hasMemory: Requirement = (editor) =>
  remembering(editor).memory ? undefined : 'an editor inside another program remembers nothing';
const isOn: Requirement = ({ settings }) => (settings.remember ? undefined : 'remember is off');

export const rememberingCommands: readonly Command[] = [
  defineCommand({
    name: 'last-place',
    menu: 'Go',
    summary: 'Go to where this file was left last time',
    immediate: true,
    requires: [onScreen, hasMemory, isOn],
    run({ editor, view, document }) {
      const place = remembering(editor).memory!.lastPlace(document);
      if (place === undefined) throw new HexinkError(`no place is remembered in ${document.name}`);
      const { start, end } = document.bounds;
      const isInside = place >= start && place <= end;
      view.jumpTo(isInside ? place : clamp(place, start, max(start, end - 1n)));
      if (isInside) return;
      const address = place > document.size ? place : document.addresses.toAddress(place);
      const where = place > document.size ? 'is now past the end' : 'is outside --range';
      editor.notify(`It was left at ${formatOffset(address)}, which ${where}`);
    },
  }),
  defineCommand({
    name: 'forget',
    menu: 'File',
    summary: 'Erase the remembered places, recent files and histories',
    requires: [onScreen, hasMemory],
    run({ editor }) {
      try {
        remembering(editor).memory!.forget();
      } catch (error) {
        throw wrapError('cannot forget', error);
      }
      editor.notify('Forgot the places, recent files and histories');
    },
  }),
];
