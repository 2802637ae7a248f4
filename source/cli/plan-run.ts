import { join } from 'node:path';
import { COMMANDS } from '../commands/all-commands.js';
import { DEFAULT_SETTINGS, type Settings } from '../commands/core/settings.js';
import type { Launch } from '../commands/launch.js';
import { HexinkError } from '../engine/base/errors.js';
import { isTerminal, existsSync, fstatSync, statSync } from '../engine/base/io/files.js';
import { configFolder } from '../engine/base/io/folders.js';
import { didYouMean } from '../engine/base/text/did-you-mean.js';
import { VERSION } from '../engine/base/version.js';
import { standardOutput } from '../engine/storage/sink.js';
import { SUBCOMMANDS } from './all-subcommands.js';
import { EDITOR_PARAMETERS, type EditorFlags } from './core/editor-flags.js';
import type { ExitStatus } from './core/exit-status.js';
import { readArguments } from './core/read-arguments.js';
import { runSubcommand } from './core/run-subcommand.js';
import { applySudo } from './core/sudo-flag.js';
import { splitTemplateFlag } from './core/template-flag.js';
import { completions, licences } from './shipped-texts.js';
import { startUpSteps } from './start-up-steps.js';

function checkFlags(flags: EditorFlags, locations: readonly string[]): void {
  const conflicts: [boolean, string][] = [
    [flags.readOnly && flags.writable, '--read-only and --writable exclude each other'],
    [flags.recover && flags.discardRecovery, '--recover and --discard-recovery exclude each other'],
    [flags.output !== undefined && locations.length > 1, '-o takes one FILE'],
    [flags.diff && locations.length !== 2, '--diff takes two files'],
    [
      [...locations, ...flags.script].filter((path) => path === '-').length > 1,
      'standard input can be read only once',
    ],
  ];
  for (const [applies, message] of conflicts) if (applies) throw new HexinkError(message);
}

/**
 * True if no start-up command needs a file. A script that is no regular file can be read only once, so it is not
 * checked.
 */
function needsNoFile(flags: EditorFlags): boolean {
  const isFile = (path: string): boolean => path !== '-' && existsSync(path) && statSync(path).isFile();
  const steps = flags.output === undefined && flags.script.every(isFile) ? startUpSteps(flags) : [];
  return steps.length > 0 && steps.every(({ invocation }) => invocation.command.needsNoFile);
}

const settingsPath = (given: string | undefined): string => given ?? join(configFolder(), 'settings.json');

/** From the file that is named, else from the user's own if there is one. */
async function loadSettings(given: string | undefined): Promise<Settings> {
  const path = settingsPath(given);
  if (given === undefined && !existsSync(path)) return DEFAULT_SETTINGS;
  return (await import('../commands/core/settings-file.js')).readSettings(path);
}

function namedFiles({ script, template, annotations, config, keymap, theme }: EditorFlags): string[] {
  const templates = template.map((value) => splitTemplateFlag(value)[0]);
  return [...script, ...templates, annotations, config, keymap, theme].flatMap((path) => path ?? []);
}

async function makeLaunch(
  flags: EditorFlags,
  locations: readonly string[],
  isBatch: boolean,
): Promise<Launch> {
  const { width, group, cells, byteOrder, offsets, codepage, pageSize, keymap, theme } = flags;
  const given = {
    width,
    group,
    cells,
    byteOrder,
    offsets,
    codepage,
    pageSize,
    keymap,
    theme,
    backup: flags.backup || undefined,
  };
  const overrides = Object.entries(given).filter(([, value]) => value !== undefined);
  return {
    locations,
    documentOptions: { range: flags.range, base: flags.base, format: flags.format },
    settings: { ...(await loadSettings(flags.config)), ...Object.fromEntries(overrides) },
    settingsFile: settingsPath(flags.config),
    steps: startUpSteps(flags),
    color: flags.color ?? 'auto',
    policy: {
      readOnly: flags.readOnly,
      writable: flags.writable,
      create: flags.create || !isBatch,
      recovery: flags.recover ? 'recover' : flags.discardRecovery ? 'discard' : undefined,
      output: flags.output,
      inputs: () => namedFiles(flags),
    },
  };
}

/** The dump that a run prints when it has no terminal and nothing else to do. */
function dumpArguments(argv: readonly string[], flags: EditorFlags): string[] {
  const texts = { ...EDITOR_PARAMETERS, range: EDITOR_PARAMETERS.select };
  const { range } = readArguments('hexink', texts, argv);
  const { group, cells, byteOrder, offsets, codepage, base, annotations, color } = flags;
  const width = typeof flags.width === 'number' ? flags.width : undefined;
  const given = {
    width,
    group,
    cells,
    'byte-order': byteOrder,
    offsets,
    range,
    codepage,
    base,
    annotations,
    color,
    template: flags.template.at(-1),
  };
  return Object.entries(given).flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`));
}

async function runNamed(name: string, argv: readonly string[]): Promise<ExitStatus> {
  const subcommand = await SUBCOMMANDS[name]!();
  const flagWords = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  if (flagWords.includes('--help') || flagWords.includes('-h')) {
    standardOutput((await import('./help.js')).subcommandHelp(subcommand));
    return 0;
  }
  return runSubcommand(subcommand, argv);
}

/** Where the subcommand stands: first, or after flags if no file has its name. Otherwise -1. */
function subcommandIndex(argv: readonly string[]): number {
  const index = argv.findIndex((word) => word === '--' || Object.hasOwn(SUBCOMMANDS, word));
  if (index < 0 || argv[index] === '--') return -1;
  if (index === 0) return 0;
  try {
    const { files, create } = readArguments('hexink', EDITOR_PARAMETERS, argv.slice(0, index));
    return files.length > 0 || create || existsSync(argv[index]!) ? -1 : index;
  } catch {
    // The word is the value of a flag, or else the fault is met again and reported.
    return -1;
  }
}

/** Does all that needs no terminal and gives the exit status, or else says how to start the editor. */
export async function planRun(argv: readonly string[]): Promise<ExitStatus | Launch> {
  const [, topic] = argv;
  if (argv[0] === 'help' && !argv.some((word) => word.startsWith('-')) && !existsSync('help'))
    return planRun(topic && Object.hasOwn(SUBCOMMANDS, topic) ? [topic, '--help'] : ['--help']);
  const at = subcommandIndex(argv);
  if (at >= 0) return runNamed(argv[at]!, [...argv.slice(0, at), ...argv.slice(at + 1)]);

  const flags = readArguments('hexink', EDITOR_PARAMETERS, argv);
  if (flags.help || flags.version) {
    standardOutput(flags.help ? await (await import('./help.js')).mainHelp() : `${VERSION}\n`);
    return 0;
  }
  if (flags.licences || flags.completions) {
    standardOutput(flags.completions ? completions(flags.completions) : licences());
    return 0;
  }
  const locations = [...flags.files, ...(flags.pid === undefined ? [] : [`pid://${flags.pid}`])];
  const isFileless = locations.length === 0 && needsNoFile(flags);
  const input = locations.length === 0 && !isFileless ? fstatSync(0) : undefined;
  if (input && !input.isCharacterDevice()) locations.push('-');
  checkFlags(flags, locations);
  if (flags.sudo) applySudo(argv, flags.script.length > 0 || locations.length === 0);

  const hasCommands = flags.exec.length > 0 || flags.script.length > 0;
  const onTerminal = !flags.batch && (await isTerminal(1));
  if (onTerminal || (!flags.batch && !hasCommands && flags.output !== undefined)) {
    return makeLaunch(flags, locations, false);
  }
  if (locations.length === 0 && !isFileless) throw new HexinkError('no FILE was given; try hexink --help');
  // No key is pressed without a terminal, but this is the way to check a keymap from a script.
  if (flags.keymap) (await import('../keymap/load-keymap.js')).loadKeymap(flags.keymap, COMMANDS);
  if (flags.batch || hasCommands)
    return (await import('./batch.js')).runBatch(await makeLaunch(flags, locations, true), flags);
  // A dump uses no settings, but an error in a settings file that was named is still reported.
  if (flags.config) await loadSettings(flags.config);
  const [first = ''] = argv;
  if (locations.length > 1 && /^[a-z]+$/.test(first) && !existsSync(first)) {
    throw new HexinkError(
      `no file or subcommand is named ${first}${didYouMean(first, Object.keys(SUBCOMMANDS))}`,
    );
  }
  if (flags.diff) return runNamed('diff', [...(flags.json ? ['--json'] : []), '--', ...locations]);
  return runNamed('dump', [...dumpArguments(argv, flags), '--', ...locations]);
}
