import { expect, test } from 'vitest';
import { temporalTarget } from '../../src/temporal/client.js';

const NO_PROFILES = { TEMPORAL_CONFIG_FILE: 'test/no-such-file.toml' };

test("with none of Temporal's settings, a worker looks on this machine", () => {
  expect(temporalTarget(NO_PROFILES)).toMatchObject({ address: 'localhost:7233', namespace: 'default' });
});

test("the address, namespace, API key and TLS come from Temporal's own variables", () => {
  const { address, namespace, options } = temporalTarget({
    ...NO_PROFILES,
    TEMPORAL_ADDRESS: 'temporal.example.com:7233',
    TEMPORAL_NAMESPACE: 'approvals',
    TEMPORAL_API_KEY: 'key',
    TEMPORAL_TLS_SERVER_NAME: 'cluster.example.com',
  });
  expect([address, namespace]).toEqual(['temporal.example.com:7233', 'approvals']);
  expect(options).toMatchObject({ apiKey: 'key', tls: { serverNameOverride: 'cluster.example.com' } });
});

test('a profile that does not exist is named', () => {
  expect(() => temporalTarget({ ...NO_PROFILES, TEMPORAL_PROFILE: 'staging' })).toThrow(
    /settings cannot be read.*staging/,
  );
});
