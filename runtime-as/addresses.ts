// The first words of every controller's memory, as in compiler/plan/header.ts.
export const LINE: usize = 4;
export const CAUSE: usize = 8;
export const BUDGET: usize = 12;
export const RUNS: usize = 16;
export const MAX_RUNS: i32 = 128;
