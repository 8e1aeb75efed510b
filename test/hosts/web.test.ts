import { expect, test } from 'vitest';
import { importExample } from '../embedding/support.js';

const { withPage } = await importExample('measure/chromium.js');

/** How many pixels of a canvas have exactly this colour. */
const pixels = (page, id, colour) =>
  page.$eval(
    id,
    (canvas, wanted) => {
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return new Uint32Array(data.buffer).filter((pixel) => pixel === wanted).length;
    },
    colour,
  );
const FAULT = 0xff7a6bff;
const BELIEF = 0xffffc24c;

async function land(page) {
  await page.selectOption('#speed', '64');
  await page.click('#restart');
  await page.waitForSelector('#status:has-text("Touchdown")');
  return Promise.all(['#height', '#belief', '#engine'].map((id) => page.textContent(id)));
}

test('the page flies the lander, and its switches inject faults', () =>
  withPage(async (page, address) => {
    const errors = [];
    page.on('pageerror', (error) => errors.push(error));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.goto(`${address}?paused`);
    expect(await page.textContent('#engine')).toBe('keep');
    expect(await page.textContent('#belief')).toMatch(/^79\d\d\.\.\d+ m$/);
    expect(await pixels(page, '#scene', BELIEF)).toBeGreaterThan(20);

    await page.uncheck('[name=glitches]');
    await page.uncheck('[name=deploymentShock]');
    expect(await land(page)).toEqual(['0 m', '0 m', 'cut']);
    expect(await pixels(page, '#charts', FAULT)).toBe(0);

    await page.check('[name=radarSpikes]');
    await page.selectOption('[name=stuck]', '1,1');
    expect(await land(page)).toEqual(['0 m', '0 m', 'cut']);
    expect(await pixels(page, '#charts', FAULT)).toBeGreaterThan(3000);
    expect(errors).toEqual([]);
  }));

test('the server gives only the example', async () => {
  const { server, address } = await (await importExample('web/server.js')).serve(0);
  const paths = ['', 'build/mpl.js', 'web/absent.js', 'web/main.ts', '..%2f..%2fvitest.config.js'];
  const responses = await Promise.all(paths.map((path) => fetch(address + path)));
  server.close();
  expect(responses.map(({ status }) => status)).toEqual([200, 200, 404, 404, 404]);
});
