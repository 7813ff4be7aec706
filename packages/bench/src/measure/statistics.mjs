function quantile(samples, share) {
  const sorted = samples.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const below = sorted[Math.floor(position)];

  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}

export function median(samples) {
  return quantile(samples, 0.5);
}

/** Half the interquartile range, as a share of the median. */
export function spread(samples) {
  return (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2 / median(samples);
}
