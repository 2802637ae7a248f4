import { clamp, max, min, type Range } from '../../base/range.js';
import { Spool } from '../sources/spool.js';
import {
  SECTOR,
  FileType,
  NOT_STORED,
  Refusal,
  typeOf,
  type Attributes,
  type RemoteHandle,
  type SizedAttributes,
} from './remote-client.js';
import type { ShellClient } from './shell-client.js';
import { alignedRead, exactRead, takeInput, writeAt } from './shell-dd.js';
import { digestOf, readListing } from './shell-output.js';
import { NAME_IS_LOST, quote, TO_LINK } from './shell-script.js';
import { NameIsLost, type Shell } from './shell.js';

const THROUGH_PROC = '/proc/self/fd/4';
/** Fewer bytes are read back, which costs the far side less than a sum does. */
const SHORTEST_SUMMED = 4096;
const NEXT = { size: 1 << 20, command: 'dd bs=65536 count=16' };
const MAX_DISTURBED_READS = 4;
const DISTURBED = 'the server keeps sending more or fewer bytes than the file holds';

/**
 * A file that the far side's shell has open. A shell cannot seek backward, so each command opens it afresh: through
 * /proc if it can, and otherwise by name, checking that the name still leads to it.
 */
export class ShellFile implements RemoteHandle {
  readonly writeSize = 256 * 1024;
  readonly checksWrites = true;
  private readonly shell: Shell;
  /** What has been read from the descriptor itself, once neither way leads to the file. */
  private remains: { readonly spool: Spool; filling: Promise<void> } | undefined;
  private isClosed = false;

  private constructor(
    readonly client: ShellClient,
    private readonly word: string,
    /** Absent if the shell had none to spare. */
    private readonly descriptor: number | undefined,
    private known: SizedAttributes,
  ) {
    this.shell = client.shell;
  }

  /** `trial` makes the file, or says why it does not open. `then` runs in the shell itself. */
  static async open(
    client: ShellClient,
    path: string,
    trial: string,
    then: string = 'true',
  ): Promise<ShellFile> {
    const { shell } = client;
    const [word, descriptor] = [quote(path), shell.freeDescriptors.pop()];
    const isHeld = descriptor !== undefined;
    const listing =
      isHeld && shell.has('proc')
        ? `{ ${shell.listing(THROUGH_PROC)}; } 4<&${descriptor}`
        : shell.listing(word);
    try {
      const [, said] = await Promise.all([
        shell.run(trial, { then: isHeld ? `${then} && command exec ${descriptor}<${word}` : then }),
        shell.run(listing),
      ]);
      return new ShellFile(client, word, descriptor, readListing(said));
    } catch (error) {
      ShellFile.free(shell, descriptor);
      throw error;
    }
  }

  private static free(shell: Shell, descriptor: number | undefined): void {
    if (descriptor === undefined) return;
    shell.run('true', { then: `exec ${descriptor}<&-`, patience: 'unawaited' }).catch(() => undefined);
    shell.freeDescriptors.push(descriptor);
  }

  async read(offset: bigint, target: Uint8Array): Promise<number> {
    try {
      if (!this.remains) return await this.readByOffset(offset, target);
    } catch (error) {
      if (!(error instanceof NameIsLost) || this.descriptor === undefined) throw error;
    }
    return this.readRemains(offset, target);
  }

  async readNext(): Promise<Uint8Array> {
    if (this.descriptor === undefined || this.isClosed)
      throw new Refusal('too many files are open on the server', 'other');
    const chunks: Buffer[] = [];
    const receive = (bytes: Buffer): void => void chunks.push(Buffer.from(bytes));
    await this.shell.run(`${NEXT.command} <&${this.descriptor} ${TO_LINK}`, { receive });
    return Buffer.concat(chunks);
  }

  /** Where it cannot seek in its input, BusyBox's dd reads all the way there. It is tried on its output first. */
  async reaches(offset: bigint): Promise<boolean> {
    const seek = (file: string): string => `true | dd bs=1 seek=${offset + SECTOR} count=0 1<${file}`;
    const read = `dd bs=${SECTOR} skip=${offset / SECTOR} count=1 ${TO_LINK}`;
    const command = this.on((file) => `! { ${seek(file)}; } || ${read} <${file} || echo unreadable`);
    let count = 0;
    const said = await this.shell.run(command, { receive: ({ length }) => (count += length) });
    return count >= SECTOR || said.endsWith('unreadable');
  }

  async write(offset: bigint, bytes: Uint8Array): Promise<void> {
    const put = this.on((file) => writeAt(this.shell, file, offset));
    // What a failure leaves unread must not stay on the link.
    const command = `${takeInput(this.shell, bytes.length)} | { (${put}); status=$?; while read -r rest; do :; done; exit $status; }`;
    const [, isStored] = await Promise.all([
      this.shell.run(command, { input: bytes }),
      this.holds(offset, bytes),
    ]);
    if (!isStored) throw new Error(NOT_STORED);
  }

  async copyFrom(source: this, from: bigint, length: bigint, to: bigint): Promise<void> {
    const copy = `${source.bytes(from, length)} | (${this.on((file) => writeAt(this.shell, file, to))})`;
    const [, theirs, ours] = await Promise.all([
      this.shell.run(copy, { patience: 'endless' }),
      source.sum(from, length),
      this.sum(to, length),
    ]);
    if (!ours || ours !== theirs) throw new Error(NOT_STORED);
  }

  /** A file that can no longer be reached is taken to be as it was. */
  async stat(): Promise<SizedAttributes> {
    try {
      return (this.known = readListing(await this.shell.run(this.on((file) => this.shell.listing(file)))));
    } catch (error) {
      if (error instanceof NameIsLost) return this.known;
      throw error;
    }
  }

  /** It sets no times. */
  async set({ size, owner, mode }: Attributes): Promise<void> {
    const run = (command: (file: string) => string): Promise<string> => this.shell.run(this.on(command));
    if (size !== undefined) await run((file) => `true | dd bs=1 seek=${size} count=0 of=${file}`);
    if (owner) await run((file) => `chown ${owner.join(':')} ${file}`);
    if (mode !== undefined) await run((file) => `chmod ${mode.toString(8)} ${file}`);
  }

  async sync(): Promise<void> {
    const command = this.shell.has('conv=fsync')
      ? this.on((file) => `true | dd count=0 conv=fsync 1<${file}`)
      : this.shell.has('sync') && 'sync';
    if (command) await this.shell.run(command, { patience: 'endless' });
  }

  /** Each write has closed the file already. */
  close(): Promise<void> {
    return Promise.resolve(this.release());
  }

  release(): void {
    if (!this.isClosed) ShellFile.free(this.shell, this.descriptor);
    this.isClosed = true;
  }

  /** The command that `use` makes of a word for the file. It ends its subshell if that is another file now. */
  private on(use: (file: string) => string): string {
    const { word, descriptor } = this;
    if (descriptor !== undefined && !this.isClosed && this.shell.has('proc'))
      return `{ ${use(THROUGH_PROC)}; } 4<&${descriptor}`;
    const check = `[ -e ${word} ] || exit ${NAME_IS_LOST}; named ${word} ${this.known.inode}`;
    return `${check}; ${use(word)}`;
  }

  private bytes(offset: bigint, length: bigint): string {
    return `(${this.on((file) => `${exactRead(offset, length)} <${file}`)})`;
  }

  private async sum(offset: bigint, length: bigint): Promise<string | undefined> {
    const command = `echo "sum $( ${this.bytes(offset, length)} | ${this.shell.survey.digest ?? 'cksum'})"`;
    return /^sum (.+)$/m.exec(await this.shell.run(command, { patience: 'endless' }))?.[1];
  }

  private async holds(offset: bigint, bytes: Uint8Array): Promise<boolean> {
    const { digest } = this.shell.survey;
    if (digest && bytes.length >= SHORTEST_SUMMED) {
      const expected = digestOf(digest, bytes);
      return (await this.sum(offset, BigInt(bytes.length)))?.startsWith(expected) === true;
    }
    const [expected, found] = [Buffer.from(bytes), Buffer.alloc(bytes.length)];
    return (await this.readByOffset(offset, found)) === found.length && found.equals(expected);
  }

  private async readByOffset(offset: bigint, target: Uint8Array): Promise<number> {
    const { command, start, end } = alignedRead(this.shell, offset, target.length);
    for (let tries = 0; tries < MAX_DISTURBED_READS; tries++) {
      const before = this.known;
      let at = Number(start - offset);
      const receive = (bytes: Buffer): void => {
        if (at < target.length && at + bytes.length > 0)
          bytes.copy(target, Math.max(at, 0), Math.max(-at, 0));
        at += bytes.length;
      };
      await this.shell.run(
        this.on((file) => `${command} <${file} ${TO_LINK}`),
        { receive },
      );
      if (await this.explains(offset + BigInt(at), { start, end }, before))
        return Math.max(0, Math.min(at, target.length));
    }
    throw new Refusal(DISTURBED, 'other');
  }

  /** False if a read of `range` cannot have ended at `reached`: then something else has printed among its bytes. */
  private async explains(reached: bigint, { start, end }: Range, before: SizedAttributes): Promise<boolean> {
    if (typeOf(before) !== FileType.regular) return reached <= end;
    const expected = clamp(before.size, start, end);
    if (reached === expected) return true;
    // It may be growing or shrinking.
    const now = clamp((await this.stat()).size, start, end);
    return reached >= min(expected, now) && reached <= max(expected, now);
  }

  private async readRemains(offset: bigint, target: Uint8Array): Promise<number> {
    const remains = (this.remains ??= { spool: new Spool(), filling: Promise.resolve() });
    const { spool } = remains;
    const { size } = this.known;
    const count = Math.max(0, Math.min(target.length, Number(size - offset)));
    await (remains.filling = remains.filling.then(async () => {
      while (spool.size < offset + BigInt(count)) {
        const bytes = await this.readNext();
        if (bytes.length !== Math.min(NEXT.size, Number(size - spool.size))) throw new NameIsLost();
        spool.append(bytes);
      }
    }));
    spool.read(offset, target.subarray(0, count));
    return count;
  }
}
