/** fast-check's options. `SEED` and `RUNS` make a run different or longer. */
export const seeded = (runs) => ({ seed: Number(process.env.SEED ?? 7), numRuns: Number(process.env.RUNS ?? runs) });
