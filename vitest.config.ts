import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const UNIT_TESTS = 'test/**/*.unit.test.ts';

export default defineConfig({
  resolve: {
    alias: [
      { find: /^routeslip$/, replacement: fileURLToPath(new URL('./src/index.ts', import.meta.url)) },
      { find: /^routeslip\/testing$/, replacement: fileURLToPath(new URL('./src/testing/index.ts', import.meta.url)) },
    ],
  },
  test: {
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    teardownTimeout: 60_000,
    expect: { poll: { timeout: 60_000 } },
    projects: [
      { extends: true, test: { name: 'unit', include: [UNIT_TESTS] } },
      {
        extends: true,
        test: {
          name: 'stack',
          include: ['test/**/*.test.ts'],
          exclude: [UNIT_TESTS],
          globalSetup: 'test/support/global-setup.ts',
        },
      },
    ],
  },
});
