// Where each value was written. The loader tags every object and array literal as it is evaluated, and whatever
// copies one says so here, which lets a diagnostic follow a value through spreads, helpers and other modules.

export interface Spot {
  file: string;
  line: number;
  column?: number;
  /** For a number that is written out: its text. Empty for the result of arithmetic. */
  digits?: string;
}

export interface Origin {
  start?: Spot;
  /** By property name or index. */
  members: Map<string, Spot | undefined>;
}

const origins = new WeakMap<object, Origin>();

export function originOf(value: object): Origin {
  let origin = origins.get(value);
  if (!origin) {
    origin = { members: new Map() };
    origins.set(value, origin);
  }
  return origin;
}

export function startOf(value: unknown): Spot | undefined {
  return origins.get(value as object)?.start;
}

/** Where a property or item is written. */
export function spotOf(holder: object, key: string | number): Spot | undefined {
  return origins.get(holder)?.members.get(String(key)) ?? startOf(Reflect.get(holder, key));
}

/** Says that `copy` has the members of `source`, under the same names. */
export function copiedFrom<Value extends object>(copy: Value, source: unknown): Value {
  const from = origins.get(source as object);
  if (!from) return copy;
  const origin = originOf(copy);
  origin.start ??= from.start;
  for (const [key, spot] of from.members) origin.members.set(key, spot);
  return copy;
}

/** Sets a member, and where it counts as written. */
export function put(holder: object, key: string | number, value: unknown, spot: Spot | undefined): void {
  Object.defineProperty(holder, key, { value, enumerable: true, writable: true, configurable: true });
  originOf(holder).members.set(String(key), spot);
}
