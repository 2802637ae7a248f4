import { defineConfig } from 'vitest/config';

/** `npm run test:quick`: every test outside these folders, except those that `testNeeding` defines. */
const quick = {
  exclude: ['test/e2e/**', 'test/install/**'],
  // A file or a group may hold nothing but such tests.
  passWithNoTests: true,
  maxWorkers: '100%',
  // Files share a process, which saves a third of the time. test/support/setup.ts keeps them apart.
  isolate: false,
};

export default defineConfig({
  oxc: { jsx: { runtime: 'automatic' } },
  test: {
    include: ['test/**/*.test.{ts,tsx}'],
    setupFiles: ['test/support/setup.ts'],
    reporters: ['default', './test/support/skip-reporter.ts'],
    expect: { poll: { timeout: 20_000 } },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    ...(process.env.HEXINK_QUICK && quick),
  },
});
