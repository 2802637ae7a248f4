// The text that the far side's shell runs. It is POSIX, writes no file, needs no /dev/null, and does no
// arithmetic, which has only 32 bits in some shells.
import { bytesOfName } from '../../base/text/raw-bytes.js';

const PROGRAMS = 'dd ls mv rm ln chmod chown sync date stat readlink cksum'.split(' ');
/** In order of preference, with Node's names for them. They guard against faults, not forgery. */
export const DIGESTS = { md5sum: 'md5', sha1sum: 'sha1', sha256sum: 'sha256' } as const;
export const DIGEST_SAMPLE = 'hexink';

/** The status of a command whose file no longer has its name. */
export const NAME_IS_LOST = 97;
/** Commands send a file's bytes here. All else that they print is gathered, and follows with their status. */
export const TO_LINK = '>&3';

/** One word that holds no line break and stands for just this text. */
export const quote = (text: string): string =>
  `'${text.replaceAll("'", `'\\''`).replaceAll('\n', `'"$nl"'`)}'`;

/** Prints a line for each thing that the far side has. */
const SURVEY = [
  `for name in ${PROGRAMS.join(' ')}; do command -v $name && echo "has $name"; done`,
  'takes iflag=fullblock; takes conv=notrunc; takes conv=fsync',
  ...Object.keys(DIGESTS).map((name) => `echo "${name} $(printf ${DIGEST_SAMPLE} | ${name})"`),
  '(exec 20<&0) && echo "has descriptors"',
  '[ /proc/self/fd/4 -ef / ] 4</ && echo "has proc"',
  'echo "umask $(umask)"',
].join('; ');

export interface Steps {
  /** Runs in a subshell. */
  readonly command: string;
  /** Runs in the shell itself, if the command succeeds. */
  readonly then?: string;
}

const answered = (id: number, { command, then }: Steps): string =>
  `said=$( { ${command}; } 2>&1 )${then ? ` && ${then}` : ''}; answer ${id}`;

/** An answer is the file's bytes if any, this mark, the status, a space, what was printed, and a zero byte. */
export const markOf = (key: string, id: number): Buffer => Buffer.from(`${key}:${id}:`);

export const requestLine = (key: string, id: number, steps: Steps): Buffer =>
  bytesOfName(`${key} ${answered(id, steps)}\n`);

/**
 * Sets the shell up, answers with the survey, and then runs a request a line. Unlike the shell's own reading,
 * `read` takes no byte past its line, so bytes to write can follow it. Should a command leave some of them unread,
 * the next line lacks the key and ends the shell: they are never run.
 */
export function greetingLine(key: string): Buffer {
  const steps = [
    `printf '' || exit`,
    `key=${key} LC_ALL=C part= link= linked=; export LC_ALL`,
    'unset IFS CDPATH BLOCK_SIZE LS_BLOCK_SIZE CLICOLOR_FORCE TIME_STYLE; set -f +e',
    `nl=$(printf '\\n.'); nl=\${nl%.}; exec 3>&1`,
    `answer() { printf '%s:%s:%s %s\\0' "$key" "$1" "$?" "$said"; }`,
    // dd complains of the missing file only once it has accepted the operand.
    `takes() { case $(dd "$1" "if=/$key" 2>&1) in *'o such file'*) echo "has $1";; esac; }`,
    `named() { set -- "$2" $(ls -Ldi "$1"); [ "$1" = "$2" ] || exit ${NAME_IS_LOST}; }`,
    // A link that is cut leaves no temporary name, unless that is all that is left of the old file.
    'tidy() { [ -z "$part" ] || rm -f "$part"; [ "$link" -ef "$linked" ] && rm -f "$link"; }',
    'trap tidy EXIT; trap exit HUP PIPE TERM',
    answered(0, { command: SURVEY }),
    'while read -r first line && [ "$first" = "$key" ]; do eval "$line"; done; exit',
  ];
  return Buffer.from(`${steps.join('; ')}\n`);
}
