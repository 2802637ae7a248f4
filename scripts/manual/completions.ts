// Shell completions, from the same tables as --help.
import { COMMANDS } from '../../source/commands/all-commands.js';
import { flagsOf, type Parameter } from '../../source/commands/core/parameters.js';
import { EDITOR, SUBCOMMANDS, type Program } from './spelling.js';

interface Flag extends Parameter<unknown> {
  readonly name: string;
  readonly takesPath: boolean;
  readonly values: readonly string[];
}

function flags({ parameters }: Program): Flag[] {
  return [...flagsOf(parameters)].map(([name, flag]) => {
    const takesPath = /FILE|PATH|OUT/.test(flag.kind?.label ?? '');
    const listed = name === 'exec' ? COMMANDS.all.map((command) => command.name) : flag.kind?.complete?.('');
    return {
      ...flag,
      name,
      takesPath,
      values: takesPath ? [] : (listed ?? []).filter((value) => /^[\w:.-]+$/.test(value)),
    };
  });
}

const spellings = ({ name, short }: Flag): string[] => [`--${name}`, ...(short ? [`-${short}`] : [])];
const singleQuoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
const NAMES = SUBCOMMANDS.map(({ name }) => name).join(' ');

export function bashCompletion(): string {
  const section = (program: Program): string => {
    const valued = flags(program).filter(({ kind }) => kind);
    const cases = valued.map((flag) => {
      const action = flag.takesPath
        ? 'return'
        : `compopt +o default 2>/dev/null; words='${flag.values.join(' ')}'`;
      return `        ${spellings(flag).join('|')}) ${action} ;;`;
    });
    const otherwise = `[[ $current == -* ]] && words='${flags(program).flatMap(spellings).join(' ')}'`;
    return [
      `    ${program.name || '*'})`,
      '      case $previous in',
      ...cases,
      `        *) ${otherwise} ;;`,
      '      esac ;;',
    ].join('\n');
  };
  return `_hexink() {
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]} words=''
  case \${COMP_WORDS[1]} in
${[...SUBCOMMANDS, EDITOR].map(section).join('\n')}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  if ((COMP_CWORD == 1)) && [[ $current != -* ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W '${NAMES}' -- "$current"; compgen -f -- "$current")
  fi
}
complete -o default -F _hexink hexink
`;
}

export function zshCompletion(): string {
  const specs = (program: Program): string[] =>
    flags(program).flatMap((flag) => {
      const action = flag.takesPath
        ? '_files'
        : flag.values.length > 0
          ? `(${flag.values.join(' ').replaceAll(':', '\\:')})`
          : ' ';
      const value = flag.kind ? `:${flag.kind.label.replaceAll(':', '\\:')}:${action}` : '';
      const summary = (flag.summary ?? '').replace(/[[\]\\:]/g, '\\$&');
      return spellings(flag).map((spelling) => singleQuoted(`*${spelling}[${summary}]${value}`));
    });
  const section = (program: Program): string => {
    const start = program.name ? 'shift words; ((CURRENT--))' : `((CURRENT == 2)) && compadd ${NAMES}`;
    return `  ${program.name || '*'})\n    ${start}\n    _arguments -s ${[...specs(program), "'*:file:_files'"].join(' \\\n      ')} ;;`;
  };
  return `#compdef hexink\ncase $words[2] in\n${[...SUBCOMMANDS, EDITOR].map(section).join('\n')}\nesac\n`;
}

export function fishCompletion(): string {
  const fishQuoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const lines = [...SUBCOMMANDS, EDITOR].flatMap((program) => {
    const condition = program.name
      ? `__fish_seen_subcommand_from ${program.name}`
      : `not __fish_seen_subcommand_from ${NAMES}`;
    const own = program.name
      ? [`-n __fish_use_subcommand -a ${program.name} -d ${fishQuoted(program.summary)}`]
      : [];
    const each = flags(program).map(({ name, short, kind, takesPath, values, summary = '' }) => {
      const value = !kind ? '' : takesPath ? ' -r' : ` -x -a '${values.join(' ')}'`;
      return `-n '${condition}' -l ${name}${short ? ` -s ${short}` : ''}${value} -d ${fishQuoted(summary)}`;
    });
    return [...own, ...each];
  });
  return lines.map((line) => `complete -c hexink ${line}\n`).join('');
}
