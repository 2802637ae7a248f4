import { LiveSession } from './library/session.js';
import type { Input, OpenOptions, Session } from './library/types.js';

export { HexinkError } from './library/errors.js';
export type {
  AddressMap,
  Answer,
  Bookmark,
  ByteSource,
  HostCommand,
  Input,
  NewBookmark,
  OpenOptions,
  Range,
  Session,
  SessionEvents,
} from './library/types.js';

/** Opens a path, bytes or a source of your own. Nothing is written except by a command such as `save`. */
export function open(input: Input, options: OpenOptions = {}): Promise<Session> {
  return LiveSession.start(input, options);
}
