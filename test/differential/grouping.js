/** Each feature of a job, and each pair of them. */
function traitsOf({ job }) {
  const singles = Object.entries(job.features).map(([dimension, id]) => `${dimension}=${id}`);
  return [...singles, ...singles.flatMap((first, index) => singles.slice(index + 1).map((next) => `${first} ${next}`))];
}

function byTrait(trials) {
  const groups = new Map();
  for (const trial of trials) {
    for (const trait of traitsOf(trial)) {
      if (!groups.has(trait)) groups.set(trait, []);
      groups.get(trait).push(trial);
    }
  }
  return groups;
}

/**
 * Sorts the `odd` trials into groups `{ trait, trials, outOf }`, each under the feature or pair that best sets it
 * apart from the rest of the `population`. It points at a cause and does not prove one.
 */
export function groupByFeatures(odd, population) {
  const everyone = byTrait(population);
  const groups = [];
  for (let rest = odd; rest.length > 0; ) {
    const candidates = [...byTrait(rest)].map(([trait, trials]) => {
      const outOf = everyone.get(trait).length;
      // Many cases and few exceptions. The constant keeps a pair that is merely rare from winning.
      return { trait, trials, outOf, score: trials.length ** 2 / (outOf + (trait.includes(" ") ? 4 : 1)) };
    });
    const best = candidates.reduce((leader, next) => (next.score > leader.score ? next : leader));
    groups.push(best);
    rest = rest.filter((trial) => !best.trials.includes(trial));
  }
  return groups;
}
