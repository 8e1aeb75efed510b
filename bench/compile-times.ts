import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { formatTime, nanoseconds, quantile } from './controllers.js';
import { lostRobot, stateMachine } from './generated-programs.js';
import { projectFile, readProjectFile } from './workloads.js';

const REPEATS = 3;

/** `blimp compile` as a whole process. */
export function measureCompileTimes(scratch: string): void {
  const programs = {
    'The lander': readProjectFile('examples/mpl.blimp'),
    '1,250 branches': stateMachine(1250),
    '2,500 branches': stateMachine(2500),
    '5,000 branches': stateMachine(5000),
    'A 256 x 256 table': lostRobot(256),
    '500 tanks': readProjectFile('bench/programs/tank-arrays.blimp').replace('N = 8', 'N = 500'),
  };
  const [cli, file] = [fileURLToPath(projectFile('dist/cli/main.js')), join(scratch, 'program.blimp')];
  const kibibytes = (path: string): string => `${(statSync(path).size / 1024).toFixed(1)} KiB`;
  console.log('| Program | Source | Compile time | .wasm |\n|---|---|---|---|');
  for (const [name, source] of Object.entries(programs)) {
    writeFileSync(file, source);
    const times = Array.from({ length: REPEATS }, () => {
      const start = nanoseconds();
      execFileSync(process.execPath, [cli, 'compile', file, '-o', scratch], { stdio: 'ignore' });
      return nanoseconds() - start;
    });
    console.log(
      `| ${name} | ${kibibytes(file)} | ${formatTime(quantile(times, 0.5))} | ${kibibytes(join(scratch, 'program.wasm'))} |`,
    );
  }
}
