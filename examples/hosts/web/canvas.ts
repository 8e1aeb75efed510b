export type Colour = 'grid' | 'muted' | 'truth' | 'belief' | 'radar' | 'contact' | 'fault';
export type Point = readonly [x: number, y: number];

const style = getComputedStyle(document.documentElement);

export function colour(name: Colour): string {
  return style.getPropertyValue(`--${name}`);
}

/** A cleared canvas that is sharp on any screen and is drawn on in CSS pixels. */
export class Pen {
  readonly context: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;

  constructor(canvas: HTMLCanvasElement) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    this.context = canvas.getContext('2d') as CanvasRenderingContext2D;
    this.context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.context, { font: '12px system-ui, sans-serif', textBaseline: 'middle', lineJoin: 'round' });
  }

  line(points: readonly Point[], stroke: string, width = 1): void {
    this.trace(points);
    Object.assign(this.context, { strokeStyle: stroke, lineWidth: width }).stroke();
  }

  shape(points: readonly Point[], fill: string | CanvasGradient): void {
    this.trace(points);
    Object.assign(this.context, { fillStyle: fill }).fill();
  }

  box(x: number, y: number, width: number, height: number, fill: string | CanvasGradient): void {
    Object.assign(this.context, { fillStyle: fill }).fillRect(x, y, width, height);
  }

  dot(x: number, y: number, radius: number, fill: string): void {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    Object.assign(this.context, { fillStyle: fill }).fill();
  }

  text(text: string, x: number, y: number, fill: string, align: CanvasTextAlign = 'left'): void {
    Object.assign(this.context, { fillStyle: fill, textAlign: align }).fillText(text, x, y);
  }

  gradient(top: number, bottom: number, stops: readonly string[]): CanvasGradient {
    const gradient = this.context.createLinearGradient(0, top, 0, bottom);
    for (const [at, stop] of stops.entries()) gradient.addColorStop(at / (stops.length - 1), stop);
    return gradient;
  }

  private trace(points: readonly Point[]): void {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
  }
}
