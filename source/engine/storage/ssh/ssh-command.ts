// The user's ssh, or `HEXINK_SSH`, which the shell reads. All else is passed as arguments, unread.
import { execFile } from 'node:child_process';
import { closeSync, constants } from '../system-calls.js';
import { openTerminal } from '../terminal-device.js';
import type { RemoteLocation } from './remote-location.js';

const ASKING_MS = 5000;

const commandText = (): string => process.env.HEXINK_SSH?.trim() || 'ssh';
const isSimple = (): boolean => !/^\S*=|^exec\s|[;&|(){}\n]/.test(commandText());

/** True unless it is a wrapper or another client, of which nothing but a login can be asked. */
export const isPlainSsh = (): boolean => isSimple() && /^(\S*\/)?ssh(\s|$)/.test(commandText());

export function sshCommand(words: readonly string[]): [program: string, words: string[]] {
  // These signals reach the whole process group, and a cancelled save needs the connection to put things back.
  // With the shell out of the way, ending the child ends ssh.
  const script = `trap '' INT HUP; ${isSimple() ? 'exec ' : ''}${commandText()} "$@"`;
  return ['/bin/sh', ['-c', script, 'hexink', ...words]];
}

export const serverArguments = ({ user, port }: RemoteLocation): string[] => [
  ...(user === undefined ? [] : ['-l', user]),
  ...(port === undefined ? [] : ['-p', String(port)]),
];

/** For flags that make no connection. It gives what ssh prints. */
export function askSsh(server: RemoteLocation, flags: readonly string[]): Promise<string> {
  const command = sshCommand([...flags, ...serverArguments(server), '--', server.host]);
  return new Promise((resolve) =>
    execFile(...command, { timeout: ASKING_MS }, (_, output) => resolve(output)).stdin?.end(),
  );
}

/** Whether ssh has a way to ask for a password. */
export function canAskUser(): boolean {
  const terminal = openTerminal(['controlling'], constants.O_RDONLY | constants.O_NONBLOCK);
  if (terminal !== undefined) closeSync(terminal);
  return terminal !== undefined || Boolean(process.env.SSH_ASKPASS);
}
