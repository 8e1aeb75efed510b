import { LANDER } from './server.js';
import { announce } from './static-server.js';

await announce('The lander', LANDER);
