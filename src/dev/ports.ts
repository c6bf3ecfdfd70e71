import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';
export const ANY_PORT = 0;

/** Listens on the first of `ports` that can be had, and says which. */
export async function listenOnFirst(server: Server, ports: readonly number[]): Promise<number> {
  let failure: unknown;
  for (const port of ports) {
    try {
      await once(server.listen(port, LOOPBACK), 'listening');
      return (server.address() as AddressInfo).port;
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

/** A port for another program to listen on. Someone else may take it first: see `retryWhenPortTaken`. */
export async function freePort(preferred: readonly number[] = []): Promise<number> {
  const probe = createServer((socket) => socket.destroy());
  const port = await listenOnFirst(probe, [...preferred, ANY_PORT]);
  await once(probe.close(), 'close');
  return port;
}

const MOST_TRIES = 4;
/** Temporal may panic when it loses the race for a port. Go then exits with 2, and its last words are only a stack. */
const PORT_TAKEN = /address already in use|Temporal did not start \(exit code 2\)/i;

export async function retryWhenPortTaken<T>(start: (isFirstTry: boolean) => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await start(tries === 1);
    } catch (error) {
      if (tries === MOST_TRIES || !PORT_TAKEN.test(String(error))) throw error;
    }
  }
}
