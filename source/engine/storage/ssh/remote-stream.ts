// Files whose content the server's kernel makes up as they are read.
import { FileType, ignoreRefusal, typeOf, type Attributes, type RemoteClient } from './remote-client.js';

/** A text file under /sys gives the size of a memory page as its own. */
const LARGEST_PAGE = 65_536n;
const LONGEST_TEXT = 1 << 20;

/** Under /proc it makes no trial read, which might use up what it reads. */
export async function isGenerated(
  client: RemoteClient,
  path: string,
  attributes: Attributes,
): Promise<boolean> {
  const { size } = attributes;
  if (typeOf(attributes) !== FileType.regular || size === undefined) return false;
  if (path.startsWith('/sys/')) return size <= LARGEST_PAGE;
  if (size > 0n || path.startsWith('/proc/')) return size === 0n;
  const file = await client.open(path, 'read');
  try {
    const [bytes, now] = await Promise.all([file.readNext(), file.stat()]);
    return bytes.length > 0 && now.size === 0n;
  } finally {
    file.release();
  }
}

/** Undefined if the server does not give it. */
export async function readKernelText(client: RemoteClient, path: string): Promise<string | undefined> {
  const file = await client.open(path, 'read').catch(ignoreRefusal);
  if (!file) return undefined;
  try {
    let text = '';
    for (let part; text.length < LONGEST_TEXT && (part = await file.readNext()).length > 0;)
      text += Buffer.from(part).toString();
    return text;
  } catch (error) {
    return ignoreRefusal(error);
  } finally {
    file.release();
  }
}
