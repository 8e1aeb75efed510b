import type { Frame } from '../simulator/flight.js';
import { colour, Pen, type Point } from './canvas.js';
import { drawLander } from './lander.js';

/** Metres from the top of the view to its bottom. */
const VIEW = 230;
const GROUND_MARGIN = 130;

/** A camera that follows the lander down, with a height tape that carries the belief and the radar reading. */
export function drawScene(canvas: HTMLCanvasElement, frame: Frame): void {
  const pen = new Pen(canvas);
  const scale = pen.height / VIEW;
  const groundY = Math.max(pen.height - GROUND_MARGIN, pen.height * 0.48 + frame.height * scale);
  const y = (height: number) => groundY - height * scale;

  drawLandscape(pen, frame.height, groundY);
  const glow = pen.context.createLinearGradient(pen.width * 0.3, 0, pen.width, 0);
  glow.addColorStop(0, `${colour('belief')}00`);
  glow.addColorStop(1, `${colour('belief')}58`);
  for (const [low, high] of frame.belief) {
    const [top, size] = [y(high) - scale, (high - low + 1) * scale];
    pen.box(0, top, pen.width, size, glow);
    pen.box(pen.width - 8, top, 8, size, colour('belief'));
  }
  const lowest = Math.max(0, 10 * Math.floor((frame.height - VIEW) / 10));
  for (let height = lowest; y(height) > 0; height += 10) {
    const labelled = height % 50 === 0;
    pen.line(
      [
        [0, y(height)],
        [labelled ? 14 : 7, y(height)],
      ],
      '#ffffffb0',
    );
    if (labelled) pen.text(`${height} m`, 18, y(height) - (height === 0 ? 8 : 0), '#ffffffe0');
  }

  const radarY = y(frame.readings.radar);
  pen.shape(
    [
      [pen.width - 10, radarY],
      [pen.width - 22, radarY - 6],
      [pen.width - 22, radarY + 6],
    ],
    colour('radar'),
  );
  pen.text(`radar ${frame.readings.radar}`, pen.width - 27, radarY, colour('radar'), 'right');

  pen.context.translate(pen.width * 0.46, y(frame.height));
  drawLander(pen, frame);
}

function drawLandscape(pen: Pen, height: number, groundY: number): void {
  const haze = (1 - height / 8000) ** 2;
  const mix = (dark: string, light: string) => `color-mix(in srgb, ${light} ${100 * haze}%, ${dark})`;
  const sky = [mix('#070914', '#231c33'), mix('#151329', '#5b3742'), mix('#452733', '#c47d55')];
  pen.box(0, 0, pen.width, pen.height, pen.gradient(0, pen.height, sky));
  for (let star = 1; star <= 60; star++) {
    const depth = scatter(star + 200);
    const starY = (scatter(star + 100) * pen.height + height * 0.05 * depth) % pen.height;
    pen.dot(
      scatter(star) * pen.width,
      starY,
      0.5 + depth * 0.6,
      `rgb(255 255 255 / ${0.7 * (1 - starY / pen.height)})`,
    );
  }

  // Far ridges sink more slowly than the ground does.
  const horizon = pen.height - GROUND_MARGIN;
  const sunk = 150 * Math.sqrt(height / 8000);
  pen.shape(ridge(pen, horizon - 46 + sunk, 22, 1), '#7a4538');
  pen.shape(ridge(pen, horizon - 16 + 1.5 * sunk, 12, 4), '#5e3128');
  if (groundY > pen.height) return;
  pen.box(0, groundY, pen.width, GROUND_MARGIN, pen.gradient(groundY, groundY + GROUND_MARGIN, ['#9a5232', '#44211a']));
  for (let rock = 1; rock <= 24; rock++) {
    pen.dot(
      scatter(rock + 300) * pen.width,
      groundY + 8 + scatter(rock + 400) * 70,
      1 + 2.5 * scatter(rock),
      '#00000038',
    );
  }
}

function ridge(pen: Pen, level: number, relief: number, phase: number): Point[] {
  const points: Point[] = [[0, pen.height]];
  for (let x = 0; x < pen.width + 8; x += 8) {
    points.push([x, level + relief * (0.7 * Math.sin(x / 70 + phase) + 0.3 * Math.sin(x / 23 + 2 * phase))]);
  }
  return [...points, [pen.width, pen.height]];
}

/** A fixed number from 0 to 1 for each index. */
function scatter(index: number): number {
  return Math.abs(Math.sin(index * 127.1) * 43758.5) % 1;
}
