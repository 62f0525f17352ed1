/** What the column `user_name` has in common with the fields `userName` and `USERNAME`. */
export function foldName(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

/** The same for a setting, where a hyphen parts words too: `mapper-locations`, `mapperLocations`, `MAPPER_LOCATIONS`. */
export function foldKey(key: string): string {
  return foldName(key.replaceAll('-', ''));
}

/** `mapperLocations` gives `mapper-locations`, and `URLMapper` gives `url-mapper`. */
export function kebabCase(name: string): string {
  // Latin-1 ranges, since Unicode classes take milliseconds to compile and every start-up comes here.
  return name.replace(/(?<=[a-z\dß-ÿ])[A-ZÀ-Þ]|(?<=[A-ZÀ-Þ])[A-ZÀ-Þ](?=[a-zß-ÿ])/g, '-$&').toLowerCase();
}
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
