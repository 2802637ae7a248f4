import { COMMANDS } from '../commands/all-commands.js';
import { quoteWord } from '../commands/core/grammar/words.js';
import type { Step } from '../commands/launch.js';
import { describeError, HexinkError } from '../engine/base/errors.js';
import { readScriptFile } from '../engine/base/io/text-file.js';
import type { EditorFlags } from './core/editor-flags.js';
import { splitTemplateFlag } from './core/template-flag.js';
type Line = readonly [origin: string, line: string];

function flagLine(flag: string, command: string, value: string | undefined): Line[] {
  return value === undefined ? [] : [[`--${flag}`, `${command} ${quoteWord(value)}`]];
}

function templateLine(value: string): Line {
  const words = splitTemplateFlag(value);
  return ['--template', `template-apply ${words.map(quoteWord).join(' ')}`];
}

function scriptLines(path: string): Line[] {
  const lines = readScriptFile(path === '-' ? '/dev/stdin' : path).split('\n');
  return lines.map((line, index) => [`${path}:${index + 1}`, line]);
}

/** The commands that the flags stand for, then the scripts, then `-e`, all checked before any runs. */
export function startUpSteps(flags: EditorFlags): Step[] {
  const lines: Line[] = [
    ...(flags.diff ? [['--diff', 'diff-view'] as const] : []),
    ...flags.importPath.flatMap((folder) => flagLine('import-path', 'import-path', folder)),
    ...flags.template.map(templateLine),
    ...flagLine('arch', 'arch', flags.arch),
    ...flagLine('annotations', 'annotations-load', flags.annotations),
    ...flagLine('goto', 'goto', flags.goto),
    ...flagLine('select', 'select', flags.select),
    ...flagLine('find', 'find', flags.find),
    ...flags.script.flatMap(scriptLines),
    ...flags.exec
      .flatMap((text) => text.split(/\r?\n/))
      .map((line): Line => [line.trim().split(/\s/)[0]!, line]),
  ];
  return lines.flatMap(([origin, line]) => {
    try {
      const invocation = COMMANDS.parse(line);
      return invocation ? { origin, invocation } : [];
    } catch (error) {
      const cause = describeError(error);
      throw new HexinkError(cause.includes(`"${origin}"`) ? cause : `${origin}: ${cause}`);
    }
  });
}
