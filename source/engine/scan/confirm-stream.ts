import { asBuffer } from '../base/as-buffer.js';
import { Cancelled, HexinkError, UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { counted, quoted } from '../base/text/format.js';
import { DamagedStream, type Take } from '../compression/decoder.js';
import type { Packing } from '../compression/packings.js';
import { headAt, unpack } from '../compression/unpack.js';
import type { Rope } from '../document/rope.js';
import type { Confirmed } from './find.js';

/** Other bytes pass for a stream of these kinds for longer, since they have next to no magic. */
const UNMARKED: readonly Packing[] = ['zlib', 'lzma'];
const BELIEVED_FROM = { marked: 512n, unmarked: 128n * 1024n };
const GZIP_HEAD = 1024;

export interface StreamVerdict {
  /** The members that are sound, if there are any. */
  readonly confirmed?: Confirmed & { readonly decodedSize: bigint };
  /** Else what is wrong, if it has gone on for too long to be mere chance. */
  readonly fault?: HexinkError;
}

/** The name of the file that was compressed. */
async function gzipName(input: Rope): Promise<string | undefined> {
  const head = asBuffer(await headAt(input, 0, GZIP_HEAD));
  if (!(head[3]! & 8)) return undefined;
  const start = head[3]! & 4 ? 12 + head.readUInt16LE(10) : 10;
  return head.toString('utf8', start, Math.max(start, head.indexOf(0, start)));
}

/** Decodes the stream at the start of `input`. What `take` or a read throws is thrown on. */
export async function confirmStream(
  packing: Packing,
  input: Rope,
  take: Take,
  job: Job,
  failsFast: boolean,
): Promise<StreamVerdict> {
  let [decoded, isTaking] = [0, false];
  let sound = { size: 0n, decodedSize: 0n };
  let fault: HexinkError | undefined;
  const isMarked = !UNMARKED.includes(packing);
  const count: Take = (bytes) => {
    isTaking = true;
    take(bytes);
    isTaking = false;
    decoded += bytes.length;
  };
  const onMember = (size: bigint): void => void (sound = { size, decodedSize: BigInt(decoded) });
  try {
    onMember(await unpack(packing, input, count, job, { failsFast: failsFast || !isMarked, onMember }));
  } catch (error) {
    const isOfStream = !(isTaking || error instanceof Cancelled || error instanceof UnreadableError);
    if (!isOfStream || !(error instanceof HexinkError)) throw error;
    const least = isMarked ? BELIEVED_FROM.marked : BELIEVED_FROM.unmarked;
    // A gzip header or a skippable frame may be passed over for a long way, with nothing decoded.
    const hasContent = decoded >= least || packing === 'bzip2' || packing === 'xz';
    if (error instanceof DamagedStream ? hasContent && error.offset >= least : isMarked) fault = error;
  }
  if (sound.size === 0n) return { fault };
  const name = packing === 'gzip' ? await gzipName(input) : undefined;
  const description = `${packing} stream of ${counted(sound.decodedSize, 'byte')}${name ? `, named ${quoted(name)}` : ''}`;
  return { confirmed: { ...sound, description, holds: [] } };
}
