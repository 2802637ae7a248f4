import { posix } from 'node:path';
import {
  denialOf,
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

const MAX_LINKS = 40;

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
    this.shell.need('dd', 'ls');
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

  /**
   * BusyBox's `readlink -f` and `realpath` look for a missing target in the working folder, so links are followed
   * one by one. Without `readlink`, one in the last place stays.
   */
  async realPath(path: string): Promise<string> {
    const word = quote(path);
    // The dots keep the shell from dropping line breaks from the end of a name.
    const follow = `to=$(readlink "$at" && echo .) || exit; to=\${to%?.}; case $to in (/*) at=$to;; (*) at=\${at%/*}/$to;; esac`;
    const steps = [
      `at=${word} hops=`,
      ...(this.shell.has('readlink')
        ? [`while [ -h "$at" ] && [ \${#hops} -lt ${MAX_LINKS} ]; do hops=x$hops; ${follow}; done`]
        : []),
      `real=$(cd -P "\${at%/*}/" && echo "$PWD/.") || exit; real=\${real%.}\${at##*/}`,
      `[ ! -e ${word} ] || [ ${word} -ef "$real" ] || exit`,
      `printf %s. "$real"`,
    ];
    const said = await this.shell.run(steps.join('; '));
    if (!/^\/.*\.$/s.test(said)) throw new Error('the server gave no path for it');
    return posix.normalize(said.slice(0, -1));
  }

  /** Unlike a trial opening, this copies no file into the upper layer of a router's overlay. */
  writeProtection(path: string): Promise<string | undefined> {
    const word = quote(path);
    return denialOf(this.shell.run(`[ -w ${word} ] || [ ! -e ${word} ] || true <>${word}`));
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
