import { getQuickJS } from 'quickjs-emscripten';
import { type Host, replayScript } from '../measure/host.js';

/** QuickJS, itself compiled to WebAssembly. The script gets nothing from outside but a clock. */
export const quickjs: Host = async (trace, forMs) => {
  const context = (await getQuickJS()).newContext();
  try {
    context
      .newFunction('now', () => context.newNumber(performance.now()))
      .consume((now) => context.setProp(context.global, 'now', now));
    const result = context.unwrapResult(context.evalCode(`${replayScript(trace, 'now', forMs)}result`));
    return JSON.parse(result.consume((text) => context.getString(text)));
  } finally {
    context.dispose();
  }
};
