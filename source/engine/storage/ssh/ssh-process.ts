import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { describeError } from '../../base/errors.js';
import { escapeControls } from '../../base/text/terminal-text.js';
import { standardError } from '../sink.js';
import { CLOSED } from './channel.js';
import type { RemoteLocation } from './remote-location.js';
import { serverArguments, sshCommand } from './ssh-command.js';

/** A two-way line to the far side. */
export interface Transport {
  send(bytes: Uint8Array): void;
  /** Sets whether the connection keeps the program from exiting. */
  keepProgramAlive(isNeeded: boolean): void;
  close(): void;
}

export interface TransportListener {
  received(bytes: Buffer): void;
  /** `status` is that of ssh, if it has ended: 255 for a failure of its own, and else the far side's. */
  closed(reason: string, status?: number): void;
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
/** How long to wait for ssh to exit. */
const EXIT_TIMEOUT_MS = 2000;
/** How long to wait for ssh's error message after the connection has closed. */
const LAST_OUTPUT_MS = 500;
/** A login that takes longer may be waiting for the user, and have said why. */
const SLOW_LOGIN_MS = 1500;

/** What the far side is to run. Its words are fixed: nothing from a user or a file is ever among them. */
const SERVICES = {
  sftp: { flags: ['-s'], words: ['sftp'] },
  shell: { flags: [], words: ['sh'] },
  sudo: { flags: [], words: ['sudo -n sh'] },
  none: { flags: ['-N'], words: [] },
} as const;

export interface Login {
  readonly service: keyof typeof SERVICES;
  readonly mayPrompt: boolean;
  /** More of ssh's `-o` options. */
  readonly options?: readonly string[];
}

function sshArguments(location: RemoteLocation, { service, mayPrompt, options = [] }: Login): string[] {
  return [
    ...[...OPTIONS, ...options, ...(mayPrompt ? [] : ['BatchMode=yes'])].flatMap((option) => ['-o', option]),
    ...serverArguments(location),
    ...[...SERVICES[service].flags, '--', location.host, ...SERVICES[service].words],
  ];
}

function linesOf(diagnostics: string): string[] {
  const lines = diagnostics.split(/[\r\n]+/).map((line) => line.trim());
  return lines.filter((line) => line !== '' && !line.startsWith('Warning: Permanently added'));
}

export interface SshProcess extends Transport {
  /** Until then, what ssh says during a slow login is shown. */
  markLoggedIn(): void;
  /** Settles once it has gone, or has had long enough to. */
  exited(): Promise<void>;
}

export function startSsh(location: RemoteLocation, login: Login, listener: TransportListener): SshProcess {
  const { mayPrompt } = login;
  const child = spawn(...sshCommand(sshArguments(location, login)), {
    // A jump host's ssh does not inherit BatchMode; with no terminal it cannot prompt either.
    detached: !mayPrompt,
  });
  const handles = [child, ...([child.stdin, child.stdout, child.stderr] as Socket[])];
  let [diagnostics, shownLength] = ['', 0];
  const showDiagnostics = (): void => {
    for (const line of linesOf(diagnostics.slice(shownLength))) standardError(`${escapeControls(line)}\n`);
    shownLength = diagnostics.length;
  };
  const showing = mayPrompt && isatty(2) ? setInterval(showDiagnostics, SLOW_LOGIN_MS) : undefined;
  const report = (): void =>
    listener.closed(linesOf(diagnostics).at(-1) ?? CLOSED, child.exitCode ?? undefined);
  child.stderr.on('data', (text) => (diagnostics = (diagnostics + String(text)).slice(-KEPT_DIAGNOSTICS)));
  child.stdout.on('data', (bytes: Buffer) => listener.received(bytes));
  // A shared connection's master may keep standard error open long after.
  const reportSoon = (): void => void setTimeout(report, LAST_OUTPUT_MS);
  // With no session, ssh closes its output at once.
  if (login.service === 'none') child.on('exit', reportSoon);
  else child.stdout.on('close', reportSoon);
  child.stdin.on('error', login.service === 'none' ? () => undefined : reportSoon);
  child.on('close', report).on('error', (error) => listener.closed(describeError(error)));
  return {
    send: (bytes) => void child.stdin.write(bytes),
    keepProgramAlive: (isNeeded) => handles.forEach((handle) => (isNeeded ? handle.ref() : handle.unref())),
    markLoggedIn: () => clearInterval(showing),
    close() {
      clearInterval(showing);
      child.stdin.destroy();
      child.stdout.destroy();
      child.kill();
    },
    exited: () =>
      new Promise((resolve) => {
        if (child.exitCode !== null || child.signalCode !== null) return resolve();
        const timer = setTimeout(resolve, EXIT_TIMEOUT_MS);
        child.once('exit', () => resolve(clearTimeout(timer)));
      }),
  };
}
