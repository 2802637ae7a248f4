import { vi } from 'vitest';

/** Polls until the check stops throwing. A busy machine needs more than vitest's one second. */
export const until = <T>(check: () => T) => vi.waitFor(check, { timeout: 20_000, interval: 15 });
