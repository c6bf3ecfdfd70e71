/** Calls `work` `count` times, `atOnce` at a time, and gives the calls per second. */
export async function rate(count: number, atOnce: number, work: () => Promise<unknown>): Promise<number> {
  let begun = 0;
  const lane = async (): Promise<void> => {
    while (begun++ < count) await work();
  };
  const start = performance.now();
  await Promise.all(Array.from({ length: atOnce }, lane));
  return count / ((performance.now() - start) / 1000);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

/** The median, and the range in brackets. */
export function spread(values: readonly number[], digits = 1): string {
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((n) =>
    n.toFixed(digits),
  );
  return `${middle} (${least} to ${most})`;
}
