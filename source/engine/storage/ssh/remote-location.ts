import { HexinkError } from '../../base/errors.js';
import { quoted } from '../../base/text/format.js';
import { bytesOfName, hasRawBytes, nameOfBytes } from '../../base/text/raw-bytes.js';

export interface RemoteLocation {
  readonly user: string | undefined;
  readonly host: string;
  readonly port: number | undefined;
  /** As SFTP takes it: absolute, or relative to the home folder. It never reaches a command line. */
  readonly path: string;
}

const URL_PARTS = /^ssh:\/\/(?:([^/]*)@)?(\[[^/\]]*\]|[^/:]*)(?::([^/]*))?(\/.*)?$/is;
// ssh hands both to the shell in a ProxyCommand, so neither may look like an option or hold shell syntax.
const HOST = /^[\p{L}\p{N}_:][\p{L}\p{N}_.:%+-]*$/u;
const USER = /^[\p{L}\p{N}_][\p{L}\p{N}_.@+\\-]*$/u;

/** A `%` that starts no escape stands for itself. */
function unescape(text: string): string {
  const parts = text.split(/%([\da-f]{2})/i);
  return nameOfBytes(
    Buffer.concat(parts.map((part, index) => (index % 2 ? Buffer.from(part, 'hex') : bytesOfName(part)))),
  );
}

/** The same URL, but escapes that spell no UTF-8 stand for themselves, as in `50%ab.bin`. */
export function withLiteralPercents(url: string): string {
  return url.replace(/(%[\da-f]{2})+/gi, (run) =>
    hasRawBytes(unescape(run)) ? run.replaceAll('%', '%25') : run,
  );
}

/** `ssh://[user@]host[:port]/path`, where `/~/path` starts in the home folder. */
export function parseRemoteLocation(url: string): RemoteLocation {
  const [, givenUser, givenHost = '', givenPort, givenPath = '/'] = URL_PARTS.exec(url) ?? [];
  const refuse = (why: string): never => {
    throw new HexinkError(`cannot open ${url}: ${why}`);
  };
  const user = givenUser === undefined ? undefined : unescape(givenUser);
  const host = givenHost.replace(/^\[(.*)\]$/s, '$1');
  const port = givenPort ? Number(givenPort) : undefined;
  const path = unescape(givenPath).replace(/^\/~\//, './');
  if (host === '' || path === '/') refuse('write ssh://[user@]host[:port]/path');
  if (!HOST.test(host)) refuse(`${quoted(host)} is not a host name`);
  if (user?.includes(':')) throw new HexinkError('an ssh:// URL cannot hold a password; ssh will ask for it');
  if (user !== undefined && !USER.test(user)) refuse(`${quoted(user)} is not a user name`);
  if (givenPort && !(/^\d+$/.test(givenPort) && port! >= 1 && port! <= 65_535)) {
    refuse(`${quoted(givenPort)} is not a port; write ssh://host/~/path for a path in the home folder`);
  }
  if (path.includes('\0')) refuse('a path cannot hold a zero byte');
  return { user, host, port, path };
}

/** One spelling for a file, given its real path. */
export function formatRemoteLocation({ user, host, port, path }: RemoteLocation): string {
  const server = `${user ? `${user}@` : ''}${host.includes(':') ? `[${host}]` : host}${port ? `:${port}` : ''}`;
  return `ssh://${server}${path.replaceAll('%', '%25')}`;
}
