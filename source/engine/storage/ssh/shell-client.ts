import { posix } from 'node:path';
import {
  Refusal,
  typeOf,
  undefinedOn,
  type Attributes,
  type FolderEntry,
  type RemoteClient,
} from './remote-client.js';
import type { ShellChannel } from './shell-channel.js';
import { ShellFile } from './shell-file.js';
import { LINK_TYPE, readListing, readSurvey } from './shell-output.js';
import { quote } from './shell-script.js';
import { Shell } from './shell.js';

const octal = (bits: number): string => bits.toString(8).padStart(3, '0');

/** File operations as shell commands. A path starts with `/` or `./`, and so is never taken for an option. */
export class ShellClient implements RemoteClient {
  /** Starting a dd takes as long as sending a mebibyte. */
  readonly largestRead = 8 << 20;
  /** A write takes some ten processes, and its commands a kibibyte. */
  readonly cheapGap = 2048n;
  readonly shell: Shell;

  constructor(
    readonly channel: ShellChannel,
    survey: string,
  ) {
    this.shell = new Shell(channel, readSurvey(survey));
    const missing = ['dd', 'ls'].filter((program) => !this.shell.has(program));
    if (missing.length > 0) throw new Error(`the server has no ${missing.join(' and no ')}`);
  }

  can(ability: 'copy' | 'replace' | 'link' | 'filter'): boolean {
    const { shell } = this;
    if (ability === 'filter') return true;
    if (ability === 'copy') return shell.survey.digest !== undefined || shell.has('cksum');
    return shell.has('rm') && shell.has(ability === 'link' ? 'ln' : 'mv');
  }

  open(path: string, access: 'read' | 'write'): Promise<ShellFile> {
    const word = quote(path);
    // Opening for writing would create a file that is not there, and opening a pipe would never return.
    const check = `[ -e ${word} ] || ls -Ld ${word} || exit; [ ! -p ${word} ] || exit`;
    return ShellFile.open(this, path, `${check}; true ${access === 'write' ? '<>' : '<'}${word}`);
  }

  async create(path: string, mode: number): Promise<ShellFile> {
    this.shell.need('mv', 'rm');
    const [word, wanted] = [quote(path), mode & ~this.shell.survey.umask];
    const steps = ['set -C', `umask ${octal(~wanted & 0o177)}`, `true >${word}`];
    if (wanted & 0o111) steps.push(`chmod ${octal(wanted)} ${word}`);
    return ShellFile.open(this, path, steps.join(' && '), `part=${word}`);
  }

  async stat(path: string, { followsLink = true } = {}): Promise<Attributes | undefined> {
    const said = await undefinedOn('absent', this.shell.run(this.shell.listing(quote(path), followsLink)));
    const attributes = said === undefined ? undefined : readListing(said);
    // The ls of the BSDs shows the link itself if that leads nowhere.
    return attributes && followsLink && typeOf(attributes) === LINK_TYPE ? undefined : attributes;
  }

  /** With neither `readlink` nor `realpath`, a link in the last place is not followed. */
  async realPath(path: string): Promise<string> {
    const [word, name] = [quote(path), posix.basename(path)];
    const ways = [
      ...(this.shell.has('readlink') ? [`readlink -f ${word} 2>&-`] : []),
      ...(this.shell.has('realpath') ? [`realpath ${word} 2>&-`] : []),
      `{ cd -P ${quote(posix.dirname(path))} && printf '%s/%s\\n' "$PWD" ${quote(name)}; }`,
    ];
    // The shell drops line breaks from the end of what is printed, and a name may end in one.
    const said = await this.shell.run(
      `{ ${ways.map((way) => `found=$(${way} && echo .)`).join(' || ')}; } && printf %s "$found"`,
    );
    if (!/^\/.*\n\.$/s.test(said)) throw new Error('the server gave no path for it');
    return posix.normalize(said.slice(0, -2));
  }

  /** Unlike a trial opening, this copies no file into the upper layer of a router's overlay. */
  async writeProtection(path: string): Promise<string | undefined> {
    const word = quote(path);
    const trial = this.shell.run(`[ -w ${word} ] || [ ! -e ${word} ] || true <>${word}`);
    return trial.then(
      () => undefined,
      (error: unknown) => {
        if (error instanceof Refusal) return error.kind === 'denied' ? error.message : undefined;
        throw error;
      },
    );
  }

  async remove(path: string): Promise<void> {
    this.shell.need('rm');
    const word = quote(path);
    await this.shell.run(`rm -f ${word}`, { then: `{ [ "$part" != ${word} ] || part=; }` });
  }

  async rename(from: string, to: string): Promise<void> {
    const syncFolder = this.shell.has('conv=fsync')
      ? ` && { dd count=0 conv=fsync 1<${quote(posix.dirname(to))}; true; }`
      : '';
    const command = `[ ! -d ${quote(to)} ] && mv -f ${quote(from)} ${quote(to)}${syncFolder}`;
    await this.shell.run(`true | { ${command}; }`, { patience: 'endless' });
  }

  async link(from: string, to: string): Promise<void> {
    const [old, added] = [quote(from), quote(to)];
    await this.shell.run(`ln ${old} ${added}`, { then: `linked=${old} link=${added}` });
  }

  async freeSpace(path: string): Promise<bigint | undefined> {
    if (!this.shell.has('stat')) return undefined;
    const said = await this.shell.run(`stat -f -c 'free %b %a %S' ${quote(path)}`);
    const [, blocks = '0', available, blockSize] = /^free (\d+) (\d+) (\d+)$/.exec(said) ?? [];
    return blocks === '0' ? undefined : BigInt(available!) * BigInt(blockSize!);
  }

  async *list(folder: string, prefix: string): AsyncGenerator<FolderEntry> {
    const each = `[ ! -e "$name" ] || printf '%s/' "$name"`;
    const said = await this.shell.run(
      `cd ${quote(folder)} && set +f && for name in ${quote(prefix)}*; do ${each}; done`,
    );
    for (const name of said.split('/').slice(0, -1)) yield { name };
  }
}
