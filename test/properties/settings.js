// Set PROPERTY_SEED and PROPERTY_RUNS to look further.
export const SETTINGS = {
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 60),
  includeErrorInReport: true,
};
