// Finds out what an `ssh://` URL leads to, and opens the store for that.
import { posix } from 'node:path';
import { wrapError } from '../../base/errors.js';
import { Job } from '../../base/job.js';
import { ignoreRefusal, type Attributes, type RemoteClient } from '../ssh/remote-client.js';
import { isDisk } from '../ssh/remote-disk.js';
import { formatRemoteLocation, parseRemoteLocation, withLiteralPercents } from '../ssh/remote-location.js';
import { checkIsRegular } from '../ssh/remote-path.js';
import { isGenerated } from '../ssh/remote-stream.js';
import { SshSession } from '../ssh/session.js';
import { leadsThroughProcess } from '../true-path.js';
import { openRemoteDiskStore } from './remote-disk-store.js';
import { openRemoteFileStore } from './remote-store.js';
import { usesSudo, type SourceOptions } from './source-options.js';
import type { Store } from './store.js';

interface Found {
  readonly given: string;
  readonly real: string;
  readonly attributes: Attributes | undefined;
}

/** Also for a file that is not there yet, in a folder that is. */
async function find(client: RemoteClient, given: string): Promise<Found> {
  const [real, attributes] = await Promise.all([
    leadsThroughProcess(given) ? given : client.realPath(given).catch(ignoreRefusal),
    client.stat(given),
  ]);
  const inFolder = async (): Promise<string> =>
    posix.join(await client.realPath(posix.dirname(given)), posix.basename(given));
  // What lies behind /proc/self has gone by the time that a shell has resolved it.
  const isAsGiven = attributes && given.startsWith('/');
  return { given, real: real ?? (isAsGiven ? given : await inFolder()), attributes };
}

/** A name that really holds `%E9` is found under that spelling too, unless the name with that byte exists. */
async function findUrl(client: RemoteClient, url: string): Promise<Found> {
  const [{ path }, { path: literal }] = [
    parseRemoteLocation(url),
    parseRemoteLocation(withLiteralPercents(url)),
  ];
  const [exists, literalExists] = await Promise.all(
    (literal === path ? [] : [path, literal]).map((name) => client.stat(name).catch(ignoreRefusal)),
  );
  return find(client, !exists && literalExists ? literal : path);
}

/** It is opened by the name given, since /proc/self is another process for each command. */
async function openGenerated(
  client: RemoteClient,
  url: string,
  path: string,
  options: SourceOptions,
): Promise<Store> {
  if (options.isOutput) throw new Error('the kernel makes up its content');
  const [file, { storeOfStream }] = await Promise.all([
    client.open(path, 'read'),
    import('./stream-store.js'),
  ]);
  const reader = { read: (): Promise<Uint8Array> => file.readNext(), close: (): void => file.release() };
  // Unlike a local one, it has no other way to be read to its end, as by `hash`.
  return storeOfStream(url, 'generated', reader, { ...options, isFinite: true });
}

export async function openRemoteStore(url: string, options: SourceOptions): Promise<Store> {
  const location = parseRemoteLocation(url);
  const session = SshSession.of(location, usesSudo(options));
  const { job = new Job() } = options;
  try {
    return await session.use(job, options, async (client) => {
      const { given, real: path, attributes } = await job.wait(findUrl(client, url));
      const place = { name: url, identity: formatRemoteLocation({ ...location, path }), path, session };
      if (attributes) {
        if (isDisk(path, attributes)) return openRemoteDiskStore(place, attributes, options, job);
        checkIsRegular(url, attributes, options.isOutput);
        if (await job.wait(isGenerated(client, path, attributes)))
          return openGenerated(client, url, given, options);
      }
      if (!attributes && given.endsWith('/')) throw new Error('no such file or directory');
      return openRemoteFileStore(place, attributes, options, job);
    });
  } catch (error) {
    throw wrapError(`cannot open ${url}`, error);
  }
}
