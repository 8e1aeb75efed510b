import { examplePath } from '../measure/host.js';
import { type Site, serveSite } from './static-server.js';

export const LANDER: Site = { folder: examplePath(''), index: '/web/index.html' };

export const serve = (port: number): ReturnType<typeof serveSite> => serveSite(LANDER, port);
