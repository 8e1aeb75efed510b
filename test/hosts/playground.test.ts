import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { importExample, node, root, scratchFolder } from '../embedding/support.js';

const { withPage } = await importExample('measure/chromium.js');
const { serveSite } = await importExample('web/static-server.js');
const folder = scratchFolder();

const GAUGE = `unit m = 10
var x: m, gauge: m
output low; watch x
x = choose(0, 9 m)
while true {
gauge = choose(x - 1 m, x + 1 m); observe gauge
low = lowest(x) }`;
const HOSTILE = '<img src=x onerror="window.hacked=1">';
const linkTo = (draft) => `#program=${deflateSync(JSON.stringify(draft)).toString('base64url')}`;

/** Opens the playground, and fails if it logs an error or asks any other server for anything. */
async function inPlayground(fragment, use) {
  const { server, address } = await serveSite({ folder: join(root, 'playground/build/site'), index: '/index.html' }, 0);
  await withPage(async (page) => {
    const faults = [];
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => faults.push(error));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('request', (request) => request.url().includes(address) || faults.push(request.url()));
    const sees = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
    const write = async (text) => {
      await page.click('.cm-content');
      await page.keyboard.press('ControlOrMeta+a');
      await page.keyboard.insertText(text);
    };
    await page.goto(address + fragment);
    await use({ page, sees, write, address });
    expect([faults, await page.evaluate('window.hacked')]).toEqual([[], undefined]);
  }).finally(() => server.close());
}

const drop = (page, name, text) =>
  page.$eval(
    '.cm-content',
    (target, file) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([file.text], file.name));
      target.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    { name, text },
  );

test('edit, error, fix, simulate, step, replay, explain, download and share', { timeout: 300_000 }, () =>
  inPlayground('', async ({ page, sees, write }) => {
    await sees('#step', 'Step 60 of 60');
    await page.selectOption('#examples', 'oven');
    await sees('#values', /temp belief.* C/);

    await write(GAUGE.replace('observe gauge', 'observe gague'));
    await sees('#problems', 'did you mean gauge?');
    await page.click('text=Simulate');
    await sees('#status', 'gague is not defined');
    await page.click('#problems >> text=Write gauge');
    await page.waitForSelector('#problems', { state: 'hidden' });
    await page.click('#format');
    await sees('.cm-line', /^ {4}low = lowest\(x\)$/);
    await page.hover('.cm-line:has-text("var x")', { position: { x: 40, y: 10 } });
    await sees('.hover', /Hidden.*Range: 0 m to 9 m/);

    await page.fill('#steps', '25');
    await page.click('text=Simulate');
    await sees('#step', 'Step 25 of 25');
    await page.waitForSelector('#plot .column.chosen >> nth=0');
    for (const layer of ['belief', 'truth']) expect(await page.locator(`#plot g .${layer}`).count()).toBeGreaterThan(0);
    await page.click('#plot .column >> nth=0');
    await sees('#values', /x belief0\.\.9 m truly/);

    await page.fill('#fields input', '4.5');
    await page.click('text=Step from here');
    await sees('#values', 'x belief3.5..5.5 m');
    await page.fill('#fields input', '8');
    await page.press('#fields input', 'Enter');
    await sees('#failure', 'impossible');
    await page.fill('#fields input', 'high');
    await page.press('#fields input', 'Enter');
    await sees('#status', '"high" is not a number');

    await drop(page, `${HOSTILE}.csv`, 'time;level\r\n1;2,5\r\n2;3\r\n');
    await sees('#status', '--column');
    await page.fill('#flags', '--column gauge=level');
    await drop(page, `${HOSTILE}.csv`, `time;level\r\n1;2,5\r\n2;3\r\n3;${HOSTILE}\r\n`);
    await sees('#values', 'x belief2..3.5 m');
    await sees('#plot .title', HOSTILE);
    await sees('#notices', '<img src=x');

    await page.click('text=Explain');
    await sees('#explanation', /factor/i);

    await page.click('text=Download');
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('button[value=".js"]')]);
    expect(download.suggestedFilename()).toBe('oven.js');
    writeFileSync(join(folder, 'oven.mjs'), readFileSync(await download.path()));
    const host = "console.log(JSON.stringify((await import('./oven.mjs')).createController().step({ gauge: 45 })))";
    expect(JSON.parse(node(['--input-type=module', '-e', host], { cwd: folder }))).toEqual({ low: 35 });

    await page.click('#share');
    await page.waitForSelector('#link');
    const link = await page.inputValue('#link');
    await write('');
    await page.goto(link);
    await sees('.cm-content', 'observe gauge');
    await sees('#step', 'Step 25 of 25');
  }),
);

test('a link stays text, a slow program can be stopped, and edits outlive a reload', { timeout: 300_000 }, () => {
  const text = `// ${HOSTILE}\nx = 1\nwhile true { input n; k = 0; while k < 1000000 { k += 1; x = (x * 7 + k) % 1001 } }`;
  return inPlayground(linkTo({ name: HOSTILE, text, steps: '100000' }), async ({ page, sees, write, address }) => {
    await sees('.cm-line', HOSTILE);
    await page.click('#stop');
    await sees('#status', 'Stopped');

    await write(`import "${HOSTILE.replaceAll('"', '')}"`);
    await sees('#problems', '<img src=x');
    await write(GAUGE);
    await page.fill('#steps', '3');
    await page.reload();
    await sees('#step', 'Step 3 of 3');

    await page.setViewportSize({ width: 360, height: 700 });
    await page.waitForSelector('#plot svg[width="420"]');
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);

    await page.goto(`${address}#program=cut`);
    await sees('#status', 'This link is damaged');
    await sees('.cm-content', 'observe gauge');
  });
});
