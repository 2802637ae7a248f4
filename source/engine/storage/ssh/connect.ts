// Logs in, and finds out whether the server speaks SFTP or only has a shell.
import type { Job } from '../../base/job.js';
import { quoted } from '../../base/text/format.js';
import type { TemporaryFolder } from '../temporary-folder.js';
import { ConnectionLost } from './channel.js';
import { greet, NoService } from './greet.js';
import type { RemoteClient } from './remote-client.js';
import type { RemoteLocation } from './remote-location.js';
import { SftpChannel } from './sftp-channel.js';
import { SftpClient } from './sftp-client.js';
import { folderForSharing, isSocketFailure, SharedLogin, sharingOptions } from './shared-login.js';
import { ShellChannel } from './shell-channel.js';
import { ShellClient } from './shell-client.js';
import type { Login } from './ssh-process.js';

function whyNoShell({ said = '', hangs }: NoService, isSudo: boolean): string {
  if (isSudo && /^sudo\b.*(password|authentication) is required/.test(said))
    return 'sudo on the server wants a password, and --sudo works only where it needs none';
  if (isSudo && /\bsudo: .*not found/.test(said)) return 'the server has no sudo';
  if (isSudo && /^sudo\b|sudoers|not allowed to/.test(said))
    return `sudo on the server refuses: ${quoted(said)}`;
  const problem = `${isSudo ? '' : 'the server has no SFTP, and '}the login is not a shell`;
  return `${problem}${hangs ? ', or its login script hangs' : ''}${said && `; it said ${quoted(said)}`}`;
}

async function connectToShell(server: RemoteLocation, login: Login, job: Job): Promise<ShellClient> {
  const channel = await greet((start) => new ShellChannel(start), server, login, job).catch(
    (error: unknown) => {
      throw error instanceof NoService ? new Error(whyNoShell(error, login.service === 'sudo')) : error;
    },
  );
  try {
    return new ShellClient(channel, (await channel.ready).said);
  } catch (error) {
    channel.close();
    throw error;
  }
}

async function connectToEither(server: RemoteLocation, login: Login, job: Job): Promise<RemoteClient> {
  try {
    return new SftpClient(await greet((start) => new SftpChannel(start), server, login, job));
  } catch (error) {
    if (!(error instanceof NoService)) throw error;
    return connectToShell(server, { ...login, service: 'shell' }, job);
  }
}

async function connectThroughOneLogin(
  server: RemoteLocation,
  { mayPrompt }: Login,
  folder: TemporaryFolder,
  job: Job,
): Promise<RemoteClient> {
  const loginFor = (service: Login['service']): Login => ({
    service,
    mayPrompt,
    options: sharingOptions(folder, service === 'none'),
  });
  let shared: SharedLogin | undefined;
  try {
    shared = await greet((start) => new SharedLogin(start, folder), server, loginFor('none'), job);
    const client = await connectToEither(server, loginFor('sftp'), job);
    // On a silent link the login would stay, and might deliver stale writes much later.
    client.channel.ended.subscribe(() => shared!.close());
    void shared.stopSharing(server).then(() => folder.remove());
    return client;
  } catch (error) {
    shared?.close();
    folder.remove();
    throw error;
  }
}

/** With the service `sftp`, it takes the shell where the server has no SFTP. */
export async function connect(server: RemoteLocation, login: Login, job: Job): Promise<RemoteClient> {
  if (login.service !== 'sftp') return connectToShell(server, login, job);
  const folder = await folderForSharing(server);
  try {
    if (folder) return await connectThroughOneLogin(server, login, folder, job);
  } catch (error) {
    if (!(error instanceof ConnectionLost && isSocketFailure(error.message))) throw error;
  }
  return connectToEither(server, login, job);
}
