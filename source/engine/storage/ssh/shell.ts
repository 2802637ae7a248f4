import { Refusal } from './remote-client.js';
import type { ShellChannel, ShellRequest } from './shell-channel.js';
import { refusalOf, type Survey } from './shell-output.js';
import { NAME_IS_LOST } from './shell-script.js';

/** The name that a file was opened by leads elsewhere now, and there is no /proc to reach it through. */
export class NameIsLost extends Refusal {
  constructor() {
    super('the file was replaced or deleted on the server', 'absent');
  }
}

/** POSIX grants descriptors up to 9. Shells that have more use those just above for themselves. */
const DESCRIPTORS = { few: [5, 9], many: [32, 250] } as const;

/** A shell that has answered, with what it can do. */
export class Shell {
  /** Descriptors that are not in use. An open one keeps a file's bytes, and its inode number, from going to another. */
  readonly freeDescriptors: number[];

  constructor(
    readonly channel: ShellChannel,
    readonly survey: Survey,
  ) {
    const [first, last] = DESCRIPTORS[this.has('descriptors') ? 'many' : 'few'];
    this.freeDescriptors = Array.from({ length: last - first + 1 }, (_, index) => last - index);
  }

  has(name: string): boolean {
    return this.survey.has.has(name);
  }

  need(...programs: string[]): void {
    const missing = programs.filter((program) => !this.has(program));
    if (missing.length > 0) throw new Refusal(`the server has no ${missing.join(' and no ')}`, 'other');
  }

  /** Gives what it printed, or throws a `Refusal`. */
  async run(command: string, options: Omit<ShellRequest, 'command'> = {}): Promise<string> {
    const answer = await this.channel.request({ command, ...options });
    if (answer.status === 0) return answer.said;
    throw answer.status === NAME_IS_LOST ? new NameIsLost() : refusalOf(answer);
  }

  /** The command whose output `readListing` takes. */
  listing(word: string, followsLink: boolean = true): string {
    const time = followsLink && this.has('date') ? ` && echo "modified $(date -r ${word} +%s 2>&1)"` : '';
    return `ls -${followsLink ? 'L' : ''}ldin ${word}${time}`;
  }
}
