/** An argument of two parts, such as `resource Patient/amy` or `json Patient/amy`. */
export function splitRoute(route: string): [kind: string, rest: string] {
  const space = route.indexOf(" ");
  return [route.slice(0, space), route.slice(space + 1)];
}
