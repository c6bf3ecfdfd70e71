/** Plain decimal text as an exact fraction. */
export function fractionOf(decimal: string): { numerator: bigint; denominator: bigint } {
  const [whole = '', decimals = ''] = decimal.split('.');
  return { numerator: BigInt(whole + decimals), denominator: 10n ** BigInt(decimals.length) };
}

/** Below zero if `a` is less than `b`, zero if they are equal, and above zero if it is greater. */
export function compareDecimals(a: string, b: string): number {
  const [left, right] = [fractionOf(a), fractionOf(b)];
  return Math.sign(Number(left.numerator * right.denominator - right.numerator * left.denominator));
}
