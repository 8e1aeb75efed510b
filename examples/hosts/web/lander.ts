import type { Frame } from '../simulator/flight.js';
import { colour, type Pen } from './canvas.js';

/** Draws the lander with its feet at the origin. */
export function drawLander(pen: Pen, frame: Frame): void {
  if (frame.phase === 'parachute') drawParachute(pen);
  else if (frame.engine === 1) drawFlames(pen, frame.height);

  const unfolded = frame.height <= 1600;
  for (const [side, reading] of [
    [-1, frame.readings.leg_1],
    [1, frame.readings.leg_2],
  ] as const) {
    const [x, y] = unfolded ? [side * 36, -2] : [side * 14, -8];
    pen.line(
      [
        [side * 22, -26],
        [x, y],
        [side * 10, -18],
      ],
      '#d5d9e2',
      2,
    );
    pen.line(
      [
        [x - 6, y],
        [x + 6, y],
      ],
      '#d5d9e2',
      3,
    );
    if (reading === 1) pen.dot(x, y - 1, 5, colour(frame.height === 0 ? 'contact' : 'fault'));
  }
  pen.shape(
    [
      [-26, -32],
      [26, -32],
      [18, -17],
      [-18, -17],
    ],
    pen.gradient(-32, -17, ['#f0c75e', '#9c6f1c']),
  );
  pen.box(-30, -35, 60, 4, '#e7eaf0');
  pen.box(-15, -47, 22, 12, '#aab2c2');
  pen.line(
    [
      [16, -35],
      [16, -52],
    ],
    '#d5d9e2',
    1.5,
  );
  pen.shape(
    [
      [8, -58],
      [25, -52],
      [15, -50],
    ],
    '#e7eaf0',
  );
}

function drawParachute(pen: Pen): void {
  const gores = 7;
  const rim = (edge: number) => -56 + (112 * edge) / gores;
  for (let edge = 0; edge <= gores; edge++)
    pen.line(
      [
        [0, -47],
        [rim(edge), -128],
      ],
      '#ffffff70',
    );
  for (let gore = 0; gore < gores; gore++) {
    const { context } = pen;
    context.beginPath();
    context.moveTo(rim(gore), -128);
    context.quadraticCurveTo(rim(gore), -172, 0, -174);
    context.quadraticCurveTo(rim(gore + 1), -172, rim(gore + 1), -128);
    context.fillStyle = gore % 2 === 0 ? '#f4f1ea' : '#e2553a';
    context.fill();
  }
}

function drawFlames(pen: Pen, height: number): void {
  for (const x of [-10, 10]) {
    const tip = Math.min(30 + 14 * Math.random(), 4 * height);
    pen.shape(
      [
        [x - 5, -17],
        [x + 5, -17],
        [x, tip],
      ],
      pen.gradient(-17, tip, ['#ffffff', '#ffc857', '#ff6b3d20']),
    );
  }
}
