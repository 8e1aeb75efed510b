import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Build } from '../compiler/run/session.js';
import { VERSION } from '../compiler/version.js';
import { writeFile } from './files.js';

const MAX_ENTRIES = 256;
const ENTRY_NAME = /^[0-9a-f]{64}\.build$/;

const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');

function cacheFolder(): string {
  const { BLIMP_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (BLIMP_CACHE_DIR) return BLIMP_CACHE_DIR;
  if (process.platform === 'win32' && LOCALAPPDATA) return join(LOCALAPPDATA, 'blimp', 'cache');
  return join(XDG_CACHE_HOME || join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache'), 'blimp');
}

/** The compiler's own code, since its version number stays the same while it is being worked on. */
function compilerFingerprint(): string {
  const root = fileURLToPath(new URL('../compiler', import.meta.url));
  const hash = createHash('sha256').update(VERSION);
  for (const file of fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort()) {
    if (/(?<!\.d)\.[jt]s$/.test(file)) hash.update(file).update(fs.readFileSync(join(root, file)));
  }
  return hash.digest('hex');
}

/** Calls `build` unless the result for this `key` is stored. A cache that cannot be read or written is no cache. */
export async function cached(key: unknown, build: () => Promise<Build>): Promise<Build> {
  const name = attempt(() => `${sha256(JSON.stringify([compilerFingerprint(), key]))}.build`);
  const folder = attempt(cacheFolder);
  if (!name || !folder) return build();
  const stored = attempt(() => read(folder, name));
  if (stored) return stored;
  const built = await build();
  attempt(() => write(folder, name, built));
  return built;
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** An entry is a checksum of its name and its body, then the body. */
function read(folder: string, name: string): Build | undefined {
  const path = join(folder, name);
  const text = fs.readFileSync(path, 'utf8');
  const body = text.slice(64);
  if (!text.startsWith(sha256(name + body))) return undefined;
  attempt(() => fs.utimesSync(path, new Date(), new Date()));
  const entry = JSON.parse(body) as Omit<Build, 'wasm'> & { wasm: string };
  return { ...entry, wasm: new Uint8Array(Buffer.from(entry.wasm, 'base64')) };
}

function write(folder: string, name: string, { wasm, js, translation, inspection, interface: abi }: Build): void {
  const body = JSON.stringify({
    wasm: Buffer.from(wasm).toString('base64'),
    js,
    translation,
    inspection,
    interface: abi,
  });
  if (!fs.existsSync(folder)) fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFile(join(folder, name), sha256(name + body) + body);

  const entries = fs.readdirSync(folder).filter((entry) => ENTRY_NAME.test(entry));
  if (entries.length <= MAX_ENTRIES) return;
  const aged = entries.map((entry) => ({ entry, used: fs.statSync(join(folder, entry)).mtimeMs }));
  for (const { entry } of aged.sort((a, b) => b.used - a.used).slice(MAX_ENTRIES)) fs.rmSync(join(folder, entry));
}
