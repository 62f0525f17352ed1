/** The last segment of a dotted name; of a Java inner class, the inner name. */
export function simpleName(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$')) + 1);
}

/** The last property of a path. */
export function lastSegment(path: string): string {
  return path.slice(path.lastIndexOf('.') + 1);
}

/** A reference with a dot is complete; a short one belongs to `namespace`. */
export function qualify(namespace: string, reference: string): string {
  return reference.includes('.') ? reference : `${namespace}.${reference}`;
}

/** The items of an attribute such as `keyProperty="id, version"`. */
export function splitList(list: string | undefined): string[] {
  return (list ?? '')
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}
