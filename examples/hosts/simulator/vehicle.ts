/** Seconds between two steps of the controller. */
export const TICK = 0.5;

const GRAVITY = 3.71;
const PARACHUTE_SPEED = 68;
const SEPARATION_ALTITUDE = 1300;
const BRAKING = 1.9;
const CREEP_ALTITUDE = 12;
const CREEP_SPEED = 2.4;
const MAX_THRUST = 9;
const SUBSTEPS = 10;

export type Phase = 'parachute' | 'powered' | 'falling' | 'grounded';

/** A point mass that falls under a parachute, brakes on its engine and creeps down the last metres. */
export class Vehicle {
  altitude = 8000;
  /** Downward, in m/s. On the ground it keeps the speed of contact. */
  speed = 76;
  /** The engine's acceleration in m/s². */
  thrust = 0;
  phase: Phase = 'parachute';

  /** In whole metres, as the model counts: 0 only on the ground. */
  get height(): number {
    return Math.ceil(this.altitude);
  }

  advance(engineOn: boolean): void {
    const dt = TICK / SUBSTEPS;
    for (let substep = 0; substep < SUBSTEPS && this.altitude > 0; substep++) {
      this.phase = this.altitude > SEPARATION_ALTITUDE ? 'parachute' : engineOn ? 'powered' : 'falling';
      this.thrust = this.phase === 'powered' ? this.guidance() : 0;
      const drag = this.phase === 'parachute' ? GRAVITY * (this.speed / PARACHUTE_SPEED) ** 2 : 0;
      this.speed += (GRAVITY - drag - this.thrust) * dt;
      this.altitude = Math.max(0, this.altitude - this.speed * dt);
    }
    if (this.altitude === 0) this.phase = 'grounded';
  }

  private guidance(): number {
    const brakingDistance = Math.max(0, this.altitude - CREEP_ALTITUDE);
    const wanted = Math.sqrt(CREEP_SPEED ** 2 + 2 * BRAKING * brakingDistance);
    const thrust = GRAVITY + (brakingDistance > 0 ? BRAKING : 0) + 2 * (this.speed - wanted);
    return Math.min(MAX_THRUST, Math.max(0, thrust));
  }
}
