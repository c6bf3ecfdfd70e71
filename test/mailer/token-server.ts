import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** An OAuth2 token endpoint for one test. It gives `access-1`, `access-2`, ... and each time a new refresh token. */
export async function startTokenServer() {
  const requests = [];
  const server = createServer(async (request, response) => {
    const fields = Object.fromEntries(new URLSearchParams(await text(request)));
    const count = requests.push(fields);
    if (fields.client_secret !== 'secret') return void response.writeHead(401).end('{"error":"invalid_client"}');
    response.end(
      JSON.stringify({ access_token: `access-${count}`, refresh_token: `refresh-${count}`, expires_in: 3600 }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const settings = {
    ROUTESLIP_OAUTH_TOKEN_URL: `http://127.0.0.1:${server.address().port}/token`,
    ROUTESLIP_OAUTH_CLIENT_ID: 'routeslip',
    ROUTESLIP_OAUTH_CLIENT_SECRET: 'secret',
  };
  return { requests, settings };
}
