import type { PlanRequest } from '../../compiler/service/facts.js';

// Loaded after the listener is in place, so that no request is missed.
const facts = import('../../compiler/service/facts.js');

addEventListener('message', async ({ data }: MessageEvent<PlanRequest>) => {
  postMessage(await facts.then(({ factsOf }) => factsOf(data)).catch(console.error));
});
