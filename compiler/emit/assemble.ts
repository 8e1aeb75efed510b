import asc from 'assemblyscript/asc';
import { PAGE_BYTES } from '../plan/memory.js';
import { RUNTIME_MODULE } from './module.js';
import { runtimeSources } from './runtime-sources.generated.js';

export interface AssembleOptions {
  readonly memoryBytes: number;
  readonly dataAddress: number;
  readonly wat: boolean;
}

/** Leaves WebAssembly 1.0, which every host runs and Binaryen can turn into JavaScript. */
const LATER_FEATURES = 'sign-extension,nontrapping-f2i,bulk-memory,mutable-globals';

/** Compiles generated AssemblyScript with asc and Binaryen, all in memory. */
export async function assemble(
  source: string,
  options: AssembleOptions,
): Promise<{ wasm: Uint8Array; wat: string | undefined }> {
  const pages = String(options.memoryBytes / PAGE_BYTES);
  const written = new Map<string, Uint8Array | string>();
  const flags = [
    ['controller.ts', '--outFile', 'controller.wasm', ...(options.wat ? ['--textFile', 'controller.wat'] : [])],
    ['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--runtime', 'stub', '--use', 'abort='],
    [
      '--initialMemory',
      pages,
      '--maximumMemory',
      pages,
      '--memoryBase',
      String(options.dataAddress),
      '--disable',
      LATER_FEATURES,
    ],
  ];
  const { error, stderr } = await asc.main(flags.flat(), {
    stderr: asc.createMemoryStream(),
    readFile: (path) =>
      path === 'controller.ts'
        ? source.replace(RUNTIME_MODULE, './runtime/index')
        : (runtimeSources[path.replace('runtime/', '')] ?? null),
    writeFile: (path, contents) => void written.set(path, contents),
    listFiles: () => [],
  });
  const [wasm, wat] = [written.get('controller.wasm'), written.get('controller.wat')];
  if (error || !(wasm instanceof Uint8Array))
    throw new Error(`internal error: the generated code does not compile\n${stderr}${error?.stack}`);
  return { wasm, wat: typeof wat === 'string' ? wat : undefined };
}
