import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { describeError } from '../errors.js';
import type { RemoteLocation } from './remote-location.js';

/** A two-way line to an SFTP server. */
export interface Transport {
  send(bytes: Uint8Array): void;
  /** While no line is held, the program may end. */
  hold(isHeld: boolean): void;
  close(): void;
}

export interface TransportListener {
  received(bytes: Buffer): void;
  closed(reason: string): void;
}

/** What sftp(1) turns off too: a host's settings for logins would disturb a subsystem. */
const OPTIONS = [
  'ForwardX11=no',
  'ClearAllForwardings=yes',
  'PermitLocalCommand=no',
  'RemoteCommand=none',
  'RequestTTY=no',
];
const KEPT_DIAGNOSTICS = 2048;
/** How long to wait for ssh's last words after the line has closed. */
const LAST_WORDS_MS = 500;

function sshArguments({ user, host, port }: RemoteLocation, mayPrompt: boolean): string[] {
  return [
    ...[...OPTIONS, ...(mayPrompt ? [] : ['BatchMode=yes'])].flatMap((option) => ['-o', option]),
    ...(user === undefined ? [] : ['-l', user]),
    ...(port === undefined ? [] : ['-p', String(port)]),
    ...['-s', '--', host, 'sftp'],
  ];
}

function lastWords(diagnostics: string): string | undefined {
  const lines = diagnostics.split(/[\r\n]+/).map((line) => line.trim());
  return lines.findLast((line) => line !== '' && !line.startsWith('Warning: Permanently added'));
}

/** Starts the user's ssh, or `HEXINK_SSH`, which the shell reads. All else is passed as arguments, unread. */
export function startSsh(
  location: RemoteLocation,
  mayPrompt: boolean,
  listener: TransportListener,
): Transport {
  // Ctrl+C reaches the whole process group, and a cancelled save needs the connection to put things back.
  const script = `trap '' INT; ${process.env.HEXINK_SSH?.trim() || 'exec ssh'} "$@"`;
  const child = spawn('/bin/sh', ['-c', script, 'hexink', ...sshArguments(location, mayPrompt)], {
    // A jump host's ssh does not inherit BatchMode; with no terminal it cannot prompt either.
    detached: !mayPrompt,
  });
  const handles = [child, ...([child.stdin, child.stdout, child.stderr] as Socket[])];
  let diagnostics = '';
  const report = (): void => listener.closed(lastWords(diagnostics) ?? 'the connection was closed');
  child.stderr.on('data', (text) => (diagnostics = (diagnostics + String(text)).slice(-KEPT_DIAGNOSTICS)));
  child.stdout.on('data', (bytes: Buffer) => listener.received(bytes));
  // A shared connection's master may keep standard error open long after.
  child.stdout.on('close', () => setTimeout(report, LAST_WORDS_MS));
  child.stdin.on('error', () => setTimeout(report, LAST_WORDS_MS));
  child.on('close', report).on('error', (error) => listener.closed(describeError(error)));
  return {
    send: (bytes) => void child.stdin.write(bytes),
    hold: (isHeld) => handles.forEach((handle) => (isHeld ? handle.ref() : handle.unref())),
    close() {
      child.stdin.destroy();
      child.stdout.destroy();
      child.kill();
    },
  };
}
