import { chromium as launcher, type Page } from 'playwright-core';
import { serve } from '../web/server.js';
import { examplePath, type Host } from './host.js';
import { findProgram } from './programs.js';

const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

/** Opens the web example in headless Chromium: the one that $CHROMIUM names, or one on the PATH. */
export async function withPage<Result>(use: (page: Page, address: string) => Promise<Result>): Promise<Result> {
  const executablePath =
    process.env.CHROMIUM ?? findProgram(['chromium', 'chromium-browser', 'google-chrome'], 'chromium');
  const browser = await launcher.launch({ executablePath, args: [...OFFLINE, '--no-first-run', '--disable-gpu'] });
  const { server, address } = await serve(0);
  try {
    return await use(await browser.newPage({ viewport: { width: 1280, height: 860 } }), address);
  } finally {
    await browser.close();
    server.close();
  }
}

export const chromium: Host = (trace, forMs) =>
  withPage(async (page, address) => {
    await page.goto(`${address}?paused`);
    await page.addScriptTag({ path: examplePath('embedded-js/replay.js') });
    const call = `replay(mpl.createController, ${JSON.stringify(trace)}, () => performance.now(), ${forMs})`;
    return JSON.parse(await page.evaluate(`import('/build/mpl.js').then((mpl) => ${call})`));
  });
