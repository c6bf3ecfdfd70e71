export const LIMITS = {
  fileBytes: 16 * 1024 * 1024,
  nesting: 50,
  /** Counted with every YAML alias spelled out, as is `characters`. */
  values: 1_000_000,
  characters: 64_000_000,
  nameLength: 240,
  nodesPerProcess: 5000,
  maxLength: 1_000_000_000,
  costSeconds: 1_000_000,
  durationDays: 36_500,
} as const;

export function figure(limit: number): string {
  return limit.toLocaleString('en');
}
