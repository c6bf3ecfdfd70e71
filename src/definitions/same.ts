/** Whether two values would be the same in JSON, whatever the order of their keys. */
export function isSame(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (typeof one !== 'object' || typeof other !== 'object' || one === null || other === null) return false;
  if (Array.isArray(one) !== Array.isArray(other)) return false;
  return (
    Object.keys(one).every((key) => isSame(Reflect.get(one, key), Reflect.get(other, key))) &&
    Object.keys(other).every((key) => key in one || Reflect.get(other, key) === undefined)
  );
}
