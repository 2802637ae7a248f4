import type { Change } from '../../engine/document/change.js';
import { UnreadableError } from '../../engine/errors.js';
import { attempt } from '../../engine/eventually.js';
import { GONE } from '../../engine/storage/sources/exact-bytes.js';
import type { Context } from '../command.js';

/** Does `work`, and warns if what it put into the document is no more. One byte is tried; a save reads all. */
export function warningOfGoneBytes<T>({ editor, document }: Context, work: () => T): T {
  let last: Change | undefined;
  const stop = document.events.subscribe((event) => void ('change' in event && (last = event.change)));
  try {
    return work();
  } finally {
    stop();
    if (last && last.inserted > 0n) {
      const middle = last.offset + last.inserted / 2n;
      void attempt(
        () => document.content.read(middle, new Uint8Array(1)),
        (error) => {
          if (error instanceof UnreadableError && error.reason === GONE)
            editor.notify(`Some of these bytes cannot be read: ${GONE}`, 'warning');
        },
      );
    }
  }
}
