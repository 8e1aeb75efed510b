import binaryen from 'assemblyscript/binaryen';

/** Binaryen's plain JavaScript for a scalar module, as the body of a function that returns one instance's exports. */
export function translateToJavaScript(wasm: Uint8Array): string {
  // These settings are global, and the output must not depend on what was compiled before.
  const [optimizeLevel, shrinkLevel] = [binaryen.getOptimizeLevel(), binaryen.getShrinkLevel()];
  const module = binaryen.readBinary(wasm);
  try {
    binaryen.setOptimizeLevel(2);
    binaryen.setShrinkLevel(0);
    return `${module.emitAsmjs().replace(/^export var .*\n?/gm, '')}return retasmFunc;\n`;
  } finally {
    module.dispose();
    binaryen.setOptimizeLevel(optimizeLevel);
    binaryen.setShrinkLevel(shrinkLevel);
  }
}
