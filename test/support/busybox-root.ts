// The root folder of a small machine. It takes root, and all its mounts lie in the namespace of one login.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';

/** Who logs in if `sudo` is given. Only this root knows the user. */
export const GUEST = { name: 'guest', id: 4321 };

export interface RootOptions {
  /** Applets to leave out; also `sudo` and `sftp-server`, if other options would bring them. */
  readonly without?: readonly string[];
  /** Leaves out every other applet. */
  readonly only?: readonly string[];
  /** Shell scripts, by name, to put on the PATH or in the place of applets. `/server/busybox` is the real one. */
  readonly scripts?: Readonly<Record<string, string>>;
  /** Adds OpenSSH's sftp-server. */
  readonly sftp?: boolean;
  /** Leaves /proc and /sys empty. */
  readonly hidesProc?: boolean;
  /** What the login shell runs before its command. */
  readonly loginScript?: string;
  /** The applet that is the login shell. */
  readonly shell?: 'sh' | 'nologin' | 'false';
  /** Logs in as GUEST, whom the real sudo treats so. */
  readonly sudo?: keyof typeof SUDOERS;
}

const SUDOERS = {
  allowed: `${GUEST.name} ALL=(ALL) NOPASSWD: ALL`,
  'with a password': `${GUEST.name} ALL=(ALL) ALL`,
  forbidden: '',
};

/** Arguments: the root, the folder of libraries, 1 for /proc and /sys, the paths to share, `--`, the command. */
const ENTER = `
  set -e
  root=$1 libraries=$2 proc=$3
  shift 3
  mount() { busybox mount "$@"; }
  mount --bind "$root" "$root"
  mount -o remount,bind,suid,exec "$root"
  cd "$root"
  mount --bind "$libraries" ".$libraries"
  mount -o remount,bind,ro "$root$libraries"
  mount -t tmpfs -o mode=755 tmpfs dev
  cp -a /dev/null /dev/zero /dev/urandom /dev/random /dev/tty dev
  ln -s /proc/self/fd dev/fd
  ln -s fd/0 dev/stdin; ln -s fd/1 dev/stdout; ln -s fd/2 dev/stderr
  if [ "$proc" = 1 ]; then mount -t proc proc proc; mount --bind /sys sys; mount -o remount,bind,ro "$root/sys"; fi
  while [ "$1" != -- ]; do
    if [ -d "$1" ]; then mkdir -p ".$1"; mount --rbind "$1" ".$1"; elif [ -b "$1" ]; then cp -a "$1" dev; fi
    shift
  done
  shift
  # Letting go of the old root frees the mounts of other tests.
  pivot_root . server/old
  /server/busybox umount -l /server/old
  exec "$@"`;

const output = (program: string, ...args: string[]): string =>
  execFileSync(program, args, { encoding: 'utf8' });

export class BusyBoxRoot {
  readonly user: string;
  /** Folders and block devices that the next login sees under the same paths, with what is mounted in them. */
  readonly shared = new Set<string>();
  private readonly libraries: string;
  private readonly original: Set<string>;

  /** `fill` adds the server's own files. */
  constructor(
    private readonly path: string,
    private readonly options: RootOptions,
    fill: (root: BusyBoxRoot) => void,
  ) {
    const { without = [], scripts = {}, shell = 'sh', loginScript, sftp, sudo } = options;
    this.user = sudo ? GUEST.name : 'root';
    const linked = output('ldd', '/bin/busybox');
    this.libraries = fs.realpathSync(dirname(/=> (\S+libc\.so\S+)/.exec(linked)![1]!));
    const folders = ['bin', 'dev', 'proc', 'sys', 'tmp', 'var/tmp', 'run/sshd', 'server/old', this.libraries];
    for (const folder of folders) fs.mkdirSync(this.at(folder), { recursive: true, mode: 0o755 });
    for (const folder of ['tmp', 'var/tmp']) fs.chmodSync(this.at(folder), 0o1777);
    fs.symlinkSync('usr/lib', this.at('lib'));
    this.copy(/^\s*(\/\S+)/m.exec(linked)![1]!);

    this.copy('/bin/busybox', '/server/busybox');
    for (const applet of options.only ?? output('/bin/busybox', '--list').trim().split('\n')) {
      if (!without.includes(applet) && !(applet in scripts))
        fs.symlinkSync('/server/busybox', this.at(`bin/${applet}`));
    }
    for (const [name, script] of Object.entries(scripts))
      this.write(`bin/${name}`, `#!/bin/sh\n${script}`, 0o755);
    if (loginScript) this.write('server/login', `#!/bin/sh\n${loginScript}\nexec /bin/${shell} "$@"`, 0o755);
    this.addUsers(loginScript ? '/server/login' : `/bin/${shell}`);
    if (sudo && !without.includes('sudo')) this.addSudo(SUDOERS[sudo]);
    if (sftp && !without.includes('sftp-server')) {
      this.copy('/usr/lib/openssh/sftp-server');
      fs.symlinkSync('openssh/sftp-server', this.at('usr/lib/sftp-server'));
    }
    fill(this);
    this.original = new Set(this.entries());
  }

  /** Where this machine sees a path of the root. */
  at(path: string): string {
    return join(this.path, path);
  }

  write(path: string, content: string | Uint8Array, mode: number = 0o644): void {
    fs.mkdirSync(dirname(this.at(path)), { recursive: true, mode: 0o755 });
    fs.writeFileSync(this.at(path), typeof content === 'string' ? `${content}\n` : content);
    fs.chmodSync(this.at(path), mode);
  }

  copy(from: string, to: string = from): void {
    this.write(to, fs.readFileSync(from), fs.statSync(from).mode);
  }

  /** The command line that runs `command` inside. */
  enter(command: readonly string[]): string[] {
    const settings = [this.path, this.libraries, this.options.hidesProc ? '0' : '1', ...this.shared];
    return ['unshare', '--mount', '/bin/busybox', 'sh', '-c', ENTER, 'sh', ...settings, '--', ...command];
  }

  /** Files and folders that logins have made, outside what is shared. */
  newFiles(): string[] {
    const isMountPoint = (path: string): boolean =>
      [...this.shared].some((folder) => `${folder}/`.startsWith(`${path}/`));
    return this.entries().filter((path) => !this.original.has(path) && !isMountPoint(path));
  }

  /** The processes that run inside, the server's own too. */
  processes(): { pid: number; command: string }[] {
    const { dev, ino } = fs.statSync(this.path);
    return fs.readdirSync('/proc').flatMap((pid) => {
      try {
        const root = fs.statSync(`/proc/${Number(pid)}/root`);
        if (root.dev !== dev || root.ino !== ino) return [];
        const command = fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
        return { pid: Number(pid), command };
      } catch {
        return [];
      }
    });
  }

  private entries(folder: string = '/'): string[] {
    return fs.readdirSync(this.at(folder), { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? [path, ...this.entries(path)] : path;
    });
  }

  private addUsers(shell: string): void {
    const users = [
      ['root', 0],
      ['sshd', 100],
      [GUEST.name, GUEST.id],
    ] as const;
    const table = (line: (name: string, id: number) => string): string =>
      users.map(([name, id]) => line(name, id)).join('\n');
    const passwd = table((name, id) => `${name}:x:${id}:${id}::/home/${name}:${shell}`);
    const [group, shadow] = [table((name, id) => `${name}:x:${id}:`), table((name) => `${name}:*:1::::::`)];
    for (const [name, text] of Object.entries({ passwd, group, shadow })) this.write(`etc/${name}`, text);
    // Dropbear lets nobody in whose shell is not listed.
    this.write('etc/shells', shell);
    // No name is ever asked of the network.
    this.write('etc/nsswitch.conf', 'passwd: files\ngroup: files\nshadow: files\nhosts: files');
    this.write('etc/hosts', `127.0.0.1 localhost ${output('uname', '-n')}`);
    for (const [name, id] of users) {
      fs.mkdirSync(this.at(`home/${name}`), { recursive: true, mode: 0o755 });
      fs.chownSync(this.at(`home/${name}`), id, id);
    }
  }

  private addSudo(rule: string): void {
    this.copy('/usr/bin/sudo');
    const plugins = dirname(/=> (\S+libsudo_util\S+)/.exec(output('ldd', '/usr/bin/sudo'))![1]!);
    for (const name of ['libsudo_util.so.0', 'sudoers.so']) this.copy(join(plugins, name));
    this.write('etc/sudoers', `Defaults env_reset, use_pty, secure_path=/usr/bin:/bin\n${rule}`, 0o440);
    const steps = ['auth', 'account', 'session'].map((step) => `${step} required pam_unix.so`);
    this.write('etc/pam.d/sudo', steps.join('\n'));
  }
}
