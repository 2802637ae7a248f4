/** Takes all of a chunk before it returns, so the caller may reuse the buffer. */
export type Sink = (chunk: Uint8Array | string) => void;
