import type { Classpath, Resource } from '../../support';

/** A search that gave a configuration mapper XML. It is kept to say where files were looked for, and to look again. */
export interface XmlSearch {
  readonly locations: readonly string[];
  /** Undefined outside an application. */
  readonly classpath: Classpath | undefined;
  readonly found: readonly Resource[];
  /** Finding none is no error. */
  repeat(): Promise<readonly Resource[]>;
}
