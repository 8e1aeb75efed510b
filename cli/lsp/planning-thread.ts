import { parentPort } from 'node:worker_threads';
import { factsOf } from '../../compiler/service/facts.js';

parentPort?.on('message', (request) => parentPort?.postMessage(factsOf(request)));
