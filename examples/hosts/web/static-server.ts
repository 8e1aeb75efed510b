import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

export interface Site {
  readonly folder: string;
  /** The path that `/` stands for. */
  readonly index: string;
}

const TYPES: Record<string, string> = { html: 'text/html', css: 'text/css', js: 'text/javascript' };

/** Serves a page to this machine alone. Any static server would do: browsers just will not load modules from files. */
export function serveSite({ folder, index }: Site, port: number): Promise<{ server: Server; address: string }> {
  const server = createServer(async (request, response) => {
    const path = (request.url ?? '').replace(/\?.*/, '').replace(/^\/$/, index);
    const extension = /^(?:\/[\w-]+)+\.(html|css|js)$/.exec(path)?.[1];
    const body = extension && (await readFile(join(folder, path)).catch(() => undefined));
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

/** Serves it on the usual port, or else on any free one, and says where. */
export async function announce(title: string, site: Site): Promise<void> {
  const { address } = await serveSite(site, 8000).catch(() => serveSite(site, 0));
  console.log(`${title} is at ${address} (Ctrl-C stops it)`);
}
