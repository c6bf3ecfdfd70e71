import type { InboundMailApi } from './api.js';
import type { Receiver } from './receive.js';
import { listReceived } from './record.js';

export function inboundMailApi(receiver: Receiver): InboundMailApi {
  return {
    // Loaded on demand, so that only a program that reads mail pays for the parsers.
    receive: async ({ message }) => (await import('./receive.js')).receive(receiver, message),
    listReceived: async (filter) => listReceived(receiver.db, filter),
  };
}
