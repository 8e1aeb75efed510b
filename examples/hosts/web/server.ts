import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { examplePath } from '../measure/host.js';

const TYPES: Record<string, string> = { html: 'text/html', css: 'text/css', js: 'text/javascript' };

/** Serves the page to this machine alone. Any static server would do: browsers just will not load modules from files. */
export function serve(port: number): Promise<{ server: Server; address: string }> {
  const server = createServer(async (request, response) => {
    const path = (request.url ?? '').replace(/\?.*/, '').replace(/^\/$/, '/web/index.html');
    const extension = /^(?:\/[\w-]+)+\.(html|css|js)$/.exec(path)?.[1];
    const body = extension && (await readFile(examplePath(path.slice(1))).catch(() => undefined));
    if (!body) return void response.writeHead(404).end('not found');
    response.writeHead(200, {
      'Content-Type': `${TYPES[extension]}; charset=utf-8`,
      // An isolated page gets a finer clock.
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
    });
    response.end(body);
  });
  return new Promise((resolve, reject) => {
    server.on('error', reject).listen(port, '127.0.0.1', () => {
      resolve({ server, address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` });
    });
  });
}
