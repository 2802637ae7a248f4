// All that the palette and the menu offer.
import type { CommandTable } from '../../commands/core/command-table.js';
import type { Command } from '../../commands/core/command.js';
import { kebabCase } from '../../commands/core/parameters.js';
import { SETTING_NAMES, SETTINGS } from '../../commands/core/settings.js';
import { ALGORITHMS } from '../../engine/checksums/algorithms.js';
import { CHOICES, MEANINGS, type Choice } from '../modify/modify-form.js';
import { otherWordsOf, titleOf, VALUE_LINES } from './command-words.js';

export interface Entry {
  readonly command: Command;
  readonly line: string;
  /** What the palette calls it. */
  readonly name: string;
  /** What the menu calls it. */
  readonly title: string;
  readonly summary: string;
  /** Other words for it, the most fitting first. */
  readonly words: readonly string[];
  /** Choosing it opens the command line, for the rest to be typed. */
  readonly needsMore?: boolean;
  /** What its dialog is to open on. */
  readonly startOn?: string;
}

const OPERATION_WORDS: Partial<Record<Choice, readonly string[]>> = {
  add: ['plus', 'increment'],
  sub: ['subtract', 'minus', 'decrement'],
  mul: ['multiply'],
  div: ['divide'],
  floor: ['clamp'],
  xor: ['eor'],
  'xor key': ['decrypt', 'encrypt', 'obfuscate'],
  and: ['mask'],
  not: ['invert', 'complement'],
  shl: ['shift', 'shift left'],
  shr: ['shift right'],
  rotl: ['rotate', 'rol', 'rotate left'],
  rotr: ['ror', 'rotate right'],
  swap: ['byte swap', 'byteswap', 'bswap', 'swap bytes', 'reverse', 'endian'],
  bitrev: ['reverse bits'],
  'fill zeros': ['zero', 'zeros', 'clear', 'wipe', 'blank', 'null'],
  'fill random': ['random', 'noise'],
};

const ALGORITHM_WORDS: Readonly<Record<string, readonly string[]>> = {
  crc32: ['crc'],
  'crc16-arc': ['crc16'],
  sha256: ['sha', 'sha2', 'sha 256', 'sha256sum'],
  sha1: ['sha 1', 'sha1sum'],
  md5: ['md5sum'],
};

/** The name, the dialog, what that opens on, the summary, and other words. */
type Thing = readonly [string, string, string, string, (readonly string[])?];

const THINGS: readonly Thing[] = [
  ...CHOICES.map((choice): Thing => {
    const dialog = choice.startsWith('fill ') ? 'fill-dialog' : 'modify-dialog';
    return [choice, dialog, choice, `Modify: ${MEANINGS[choice]}`, OPERATION_WORDS[choice]];
  }),
  [
    'fill 90',
    'fill-dialog',
    'fill pattern=90',
    "Modify: fill with 90, the x86's NOP, or with another",
    ['nops', 'nop'],
  ],
  ...ALGORITHMS.map((name): Thing => [
    name,
    'hash-dialog',
    name,
    'Of the selection, else of everything',
    ALGORITHM_WORDS[name],
  ]),
  ['find regex', 'search-dialog', 'regex', 'Search with a regular expression', ['regex', 'regexp']],
  ['find number', 'search-dialog', 'number', 'Search for a number of some type', ['find value', 'number']],
  ['find text', 'search-dialog', 'page', "Search for text in the text pane's code page", ['find string']],
];

function entryOf(command: Command, line: string, summary: string, needsMore: boolean): Entry {
  return { command, line, name: line, title: titleOf(line), summary, words: otherWordsOf(line), needsMore };
}

/** The commands, and a `set` for each setting. */
export function commandEntries(commands: CommandTable): Entry[] {
  const needsMore = ({ name }: Command): boolean => {
    try {
      commands.parse(name);
      return false;
    } catch {
      return true;
    }
  };
  return [
    ...commands.all
      .filter(({ keysOnly }) => !keysOnly)
      .map((command) => entryOf(command, command.name, command.summary, needsMore(command))),
    ...SETTING_NAMES.map((name) =>
      entryOf(commands.get('set'), `set ${kebabCase(name)}`, SETTINGS[name].summary, true),
    ),
  ];
}

/** What is found by name though it is no command: a setting's value, or one choice in a dialog. */
export function thingEntries(commands: CommandTable): Entry[] {
  const values = VALUE_LINES.flatMap((line) => {
    const command = commands.find(line.split(' ')[0]!);
    return command ? entryOf(command, line, titleOf(line), false) : [];
  });
  const choices = THINGS.flatMap(([name, line, startOn, summary, words = []]): Entry[] => {
    const command = commands.find(line);
    return command ? [{ command, line, name, title: name, summary, words, startOn }] : [];
  });
  return [...values, ...choices];
}
