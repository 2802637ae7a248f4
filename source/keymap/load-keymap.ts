import { join } from 'node:path';
import type { CommandTable } from '../commands/core/command-table.js';
import { describeError, HexinkError } from '../engine/base/errors.js';
import { existsSync } from '../engine/base/io/files.js';
import { configFolder, findConfigFile } from '../engine/base/io/folders.js';
import { JsonFile, type JsonPath } from '../engine/base/io/json-file.js';
import { readTextFile } from '../engine/base/io/text-file.js';
import { didYouMean } from '../engine/base/text/did-you-mean.js';
import { quoted } from '../engine/base/text/format.js';
import validate from '../generated/keymap-validator.cjs';
import { HEXCTRL_NAMES } from './hexctrl-names.js';
import { parseSequence } from './key-name.js';
import { Keymap, type Binding, type Layer, type Mode } from './keymap.js';
import { COUNT, withSamples } from './placeholders.js';
import defaultPreset from './presets/default.json' with { type: 'json' };
import vimPreset from './presets/vim.json' with { type: 'json' };
import { PLAIN_COMMANDS, PLAIN_COMMANDS_WHILE_TYPING } from './vim-plain-commands.js';

type Entries = Readonly<Record<string, unknown>>;

/** A keymap file's content, as keymap.schema.json describes it. */
export type KeymapJson = Entries & {
  readonly extends?: string;
  readonly modes?: Readonly<Partial<Record<Mode, Entries>>>;
};

const RESERVED = ['$schema', 'version', 'extends', 'modes'];

function commandLine(name: string, commands: CommandTable): string {
  const spelled = name.trim();
  if (spelled.toLowerCase() === COUNT) return COUNT;
  if (!/^cmd_/i.test(spelled)) {
    if (!commands.parse(withSamples(spelled))) throw new HexinkError('the command is missing');
    return spelled.replace(/^\S+/, (word) => word.toLowerCase());
  }
  const line = HEXCTRL_NAMES[spelled.toUpperCase()];
  if (line) return line;
  throw new HexinkError(`unknown command ${quoted(name)}${didYouMean(name, Object.keys(HEXCTRL_NAMES))}`);
}

function keysOf(text: string, line: string): string {
  const keys = parseSequence(text);
  if (line === COUNT && !/^(\S+\+)?[1-9]$/.test(keys))
    throw new HexinkError(`a count begins with one key from 1 to 9, which ${quoted(text)} is not`);
  return keys;
}

/** `line` is given for keys, and is the command line that they run. */
type Normaliser = (path: JsonPath, text: string, line?: string) => string;

function layerOf(json: KeymapJson, normalise: Normaliser): Layer {
  const commands: Pick<Binding, 'line' | 'mode'>[] = [];
  const bindings: Binding[] = [];
  const sections = [[undefined, json], ...Object.entries(json.modes ?? {})] as [Mode | undefined, Entries][];
  for (const [mode, entries] of sections) {
    for (const [name, sequences] of Object.entries(entries)) {
      if (!mode && RESERVED.includes(name)) continue;
      const path = mode ? ['modes', mode, name] : [name];
      const line = normalise(path, name);
      commands.push({ line, mode });
      for (const [index, keys] of [sequences as string | string[]].flat().entries()) {
        const place = Array.isArray(sequences) ? [...path, index] : path;
        if (keys.trim()) bindings.push({ line, mode, keys: normalise(place, keys, line) });
      }
    }
  }
  return { commands, bindings };
}

/** The presets are not normalised: they use canonical names already, which a test checks. */
export function presetKeymap(name: string): Keymap {
  const asItIs: Normaliser = (_path, text) => text;
  const restsWhileTyping = name === 'vim';
  const base = new Keymap(
    layerOf(defaultPreset, asItIs).bindings.map((binding) => ({
      ...binding,
      ofPreset: true,
      restsWhileTyping,
    })),
  );
  if (name !== 'vim') return base;
  const { commands, bindings } = layerOf(vimPreset, asItIs);
  const standsFor = ({ keys, mode }: Binding): string | undefined =>
    mode === 'normal'
      ? PLAIN_COMMANDS[keys]
      : mode === 'edit'
        ? PLAIN_COMMANDS_WHILE_TYPING[keys]
        : undefined;
  return base.with({
    commands,
    bindings: bindings.map((binding) => ({ ...binding, ofPreset: true, standsFor: standsFor(binding) })),
  });
}

/** Lays a keymap over the preset that it extends, or else over `fallback`. */
export function parseKeymap(
  name: string,
  text: string,
  commands: CommandTable,
  fallback = 'default',
): Keymap {
  const file = new JsonFile<KeymapJson>(name, text, validate);
  const layer = layerOf(file.value, (path, text, line) => {
    try {
      return line === undefined ? commandLine(text, commands) : keysOf(text, line);
    } catch (error) {
      throw file.errorAt(path, describeError(error));
    }
  });
  return presetKeymap(file.value.extends ?? fallback).with(layer);
}

/** A preset with the user's own keymap.json over it, or a keymap file by name or path. */
export function loadKeymap(name: string, commands: CommandTable): Keymap {
  const presets = ['default', 'vim'];
  const presetName = presets.find((candidate) => candidate === name.toLowerCase());
  const path = presetName ? join(configFolder(), 'keymap.json') : findConfigFile('keymap', name, presets);
  if (presetName && !existsSync(path)) return presetKeymap(presetName);
  return parseKeymap(path, readTextFile(path), commands, presetName);
}
