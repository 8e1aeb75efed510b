// ES5, for any engine. Replays a descent through the lander, and times its steps with `now`, in milliseconds.
// biome-ignore lint/correctness/noUnusedVariables: the host calls it
function replay(createController, trace, now, forMs) {
  var lander = createController();
  var steps = [];
  var slowestMs = 0;
  var at, start, engine;

  for (at = 0; at < trace.length; at++) {
    start = now();
    engine = lander.step(trace[at]).engine;
    slowestMs = Math.max(slowestMs, now() - start);
    steps.push({ engine: engine, height: lander.belief('height') });
  }

  var count = 0;
  start = now();
  do {
    lander.reset();
    for (at = 0; at < trace.length; at++) lander.step(trace[at]);
    count += trace.length;
  } while (now() - start < forMs);

  return JSON.stringify({ steps: steps, slowestMs: slowestMs, meanMs: (now() - start) / count });
}
