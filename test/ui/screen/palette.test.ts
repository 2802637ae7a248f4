import { expect, test } from 'vitest';
import { COMMANDS } from '../../../source/commands/all-commands.js';
import { CommandTable } from '../../../source/commands/core/command-table.js';
import { titleOf } from '../../../source/ui/screen/command-words.js';
import { commandEntries, thingEntries } from '../../../source/ui/screen/entries.js';
import { ranked } from '../../../source/ui/screen/ranking.js';

const ENTRIES = [...commandEntries(COMMANDS), ...thingEntries(COMMANDS)];

test.each(
  Object.entries({
    xor: 'xor',
    crc: 'crc32',
    'CRC-32': 'crc32',
    exit: 'quit',
    md5: 'md5',
    endian: 'byte-order',
    'little endian': 'byte-order little',
    truncate: 'resize',
    trunc: 'resize',
    'bytes per row': 'set width',
    width: 'set width',
    columns: 'set width',
    sha256: 'sha256',
    'SHA-256': 'sha256',
    checksum: 'hash-dialog',
    hash: 'hash-dialog',
    nop: 'nop',
    zero: 'fill zeros',
    fill: 'fill-dialog',
    invert: 'not',
    shift: 'shl',
    'byte swap': 'swap',
    jump: 'goto-dialog',
    goto: 'goto-dialog',
    'go to': 'goto-dialog',
    binary: 'cells binary',
    decimal: 'cells decimal',
    ascii: 'pane',
    encoding: 'codepage-dialog',
    colour: 'set theme',
    color: 'set theme',
    light: 'set theme light',
    vim: 'set keymap vim',
    tail: 'follow on',
    close: 'close',
    follow: 'follow',
    bit: 'toggle-bit',
    pointer: 'follow-pointer',
    'hide text': 'text-pane off',
    open: 'open-dialog',
    'save as': 'save-as-dialog',
    revert: 'reload',
    find: 'search-dialog',
    search: 'search-dialog',
    regex: 'find regex',
    replace: 'replace-dialog',
    diff: 'compare-dialog',
    entropy: 'overview',
    strings: 'strings-dialog',
    base64: 'copy-dialog',
    comment: 'annotate-dialog',
    preferences: 'settings-dialog',
    'slct all': 'select-all',
  }),
)('for "%s" the palette puts %s first', (typed, name) => {
  expect(ranked(ENTRIES, typed)[0]?.name).toBe(name);
});

test('a command is first for its own name, unless a dialog does the same work', () => {
  const lost = ENTRIES.filter(({ name }) => {
    const [first, second] = ranked(ENTRIES, name);
    return first.name !== name && !(first.line.endsWith('-dialog') && second.name === name);
  });
  expect(lost.map(({ name }) => name)).toEqual([]);
});

test('scattered letters offer nothing that discards', () => {
  expect(ranked(ENTRIES, 'crc').map(({ name }) => name)).not.toContain('discard-recovery');
  expect(ranked(ENTRIES, 'discombobulate')).toEqual([]);
});

test('every line that is offered whole is a valid command', () => {
  for (const { line, command } of ENTRIES.filter(({ needsMore }) => !needsMore))
    expect(COMMANDS.parse(line)!.command, line).toBe(command);
});

test('a command that is made for keymaps is not offered', () => {
  const table = new CommandTable([COMMANDS.get('set'), { ...COMMANDS.get('left'), keysOnly: true }]);
  expect(new Set(commandEntries(table).map(({ command }) => command.name))).toEqual(new Set(['set']));
});

test('a command with no title of its own goes by its name as words', () => {
  expect(['brand-new-dialog', 'set brand-new', 'constructor'].map(titleOf)).toEqual([
    'Brand new',
    'Brand new',
    'Constructor',
  ]);
});
