// ES5, for any engine. Replays a descent through the lander, and times its steps with `now`, in milliseconds.
// biome-ignore lint/correctness/noUnusedVariables: the host calls it
function replay(createController, trace, now, forMs) {
  var lander = createController();
  var steps = [];
  var times = [];
  var at, start, engine, round;

  for (at = 0; at < trace.length; at++) {
    start = now();
    engine = lander.step(trace[at]).engine;
    times.push(now() - start);
    steps.push({ engine: engine, height: lander.belief('height') });
  }
  var slowestMs = Math.max.apply(null, times);

  for (round = 1; round < 5; round++) {
    lander.reset();
    for (at = 0; at < trace.length; at++) {
      start = now();
      lander.step(trace[at]);
      times[at] = Math.min(times[at], now() - start);
    }
  }
  var costliestMs = Math.max.apply(null, times);

  var count = 0;
  start = now();
  do {
    lander.reset();
    for (at = 0; at < trace.length; at++) lander.step(trace[at]);
    count += trace.length;
  } while (now() - start < forMs);
  var meanMs = (now() - start) / count;

  return JSON.stringify({ steps: steps, slowestMs: slowestMs, costliestMs: costliestMs, meanMs: meanMs });
}
