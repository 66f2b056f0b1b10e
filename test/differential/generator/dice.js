import { createHash } from "node:crypto";

/**
 * Seeded choices. Each depends only on the seed, the question and the options on offer, so adding an option
 * changes few of a seed's jobs, and Spark's cached answers for the rest stay good.
 */
export class Dice {
  constructor(seed) {
    this.seed = seed;
  }

  /** Between 0 and 1. */
  roll(question) {
    return (createHash("sha1").update(`${this.seed} ${question}`).digest().readUInt32BE() + 0.5) / 2 ** 32;
  }

  chance(question, probability) {
    return this.roll(question) < probability;
  }

  /** One of `{ id, weight = 1 }`, each as likely as its weight: the first to finish an exponential race. */
  pick(question, options) {
    const times = options.map(({ id, weight = 1 }) => -Math.log(this.roll(`${question} ${id}`)) / weight);
    return options[times.indexOf(Math.min(...times))];
  }
}
