import { diagram } from './diagram/index.js';
import { differences } from './differences/index.js';
import { enclosure } from './enclosure/index.js';
import type { Representation } from './representation.js';
import { rows } from './rows/index.js';

/** Every way to hold a factor. Of two that cost the same, the earlier is taken. */
export const REPRESENTATIONS: readonly Representation[] = [rows, differences, diagram, enclosure];
