import { serve } from './server.js';

// Port 0 asks for any free one.
const { address } = await serve(8000).catch(() => serve(0));
console.log(`The lander is at ${address} (Ctrl-C stops it)`);
