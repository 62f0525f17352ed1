// A version is whole numbers with dots between them, of any length. 1.10 comes after 1.9, and 1.0 is the same as 01.

/** The version as the history holds it, or undefined for text that is none. */
export function parseVersion(text: string): string | undefined {
  return /^\d+(?:[._]\d+)*$/.test(text) ? text.replaceAll('_', '.') : undefined;
}

/** What all spellings of one version have in common. */
export function plainVersion(version: string): string {
  return version.replace(/\b0+(?=\d)/g, '').replace(/(?:\.0)+$/, '');
}

/** Having no version comes before all versions. */
export function compareVersions(a: string | undefined, b: string | undefined): number {
  if (a === undefined || b === undefined) return Number(a !== undefined) - Number(b !== undefined);
  const left = a.split('.');
  const right = b.split('.');
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = BigInt(left[index] ?? 0) - BigInt(right[index] ?? 0);
    if (difference !== 0n) return difference < 0n ? -1 : 1;
  }
  return 0;
}

export function highestVersion(items: readonly { readonly version: string | undefined }[]): string | undefined {
  const versions = items.map(({ version }) => version);
  return versions.reduce((highest, version) => (compareVersions(version, highest) > 0 ? version : highest), undefined);
}
