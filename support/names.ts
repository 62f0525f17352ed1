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
