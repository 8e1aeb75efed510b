import { fileURLToPath } from 'node:url';
import { announce } from '../examples/hosts/web/static-server.js';

// This runs from build/.
await announce('The playground', { folder: fileURLToPath(new URL('site', import.meta.url)), index: '/index.html' });
