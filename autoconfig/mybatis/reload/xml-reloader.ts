import type { MybatisConfiguration } from '../../../mapper/configuration';
import { changedFiles, type Classpath, located, messageOf, nextChanges, type Resource } from '../../../support';
import { log } from '../../log';
import { applyChanges, type Change } from './apply-changes';
import { warnOfBlindSpots } from './blind-spots';

/** Files by the names that messages use. Their bytes are compared, since a timestamp can miss a quick second save. */
type Contents = ReadonlyMap<string, Uint8Array>;

const contentsOf = (found: readonly Resource[]): Contents => new Map(found.map(({ file, bytes }) => [file, bytes]));
const differences = (a: Contents, b: Contents): string[] => changedFiles(a, b, (x, y) => Buffer.compare(x, y) === 0);
const namesOf = (changes: readonly Change[]): string =>
  changes.map(({ file, kind }) => (kind === 'changed' ? file : `${file} (${kind})`)).join(', ');

/** Keeps a configuration's mapper XML as it is on disk, for `mybatis.reload`. It does not keep the process alive. */
export class XmlReloader {
  readonly #configuration: MybatisConfiguration;
  readonly #stop = new AbortController();
  readonly #watching: Promise<void>;
  readonly #inUse: Map<string, Uint8Array>;
  #onDisk: Contents;
  /** Why the last look at the disk failed. */
  #failure: string | undefined;
  #hasRefused = false;

  constructor(configuration: MybatisConfiguration, classpath: Classpath) {
    const { searches } = configuration.sources;
    this.#configuration = configuration;
    this.#onDisk = contentsOf(searches.flatMap(({ found }) => found));
    this.#inUse = new Map(this.#onDisk);
    warnOfBlindSpots(searches, classpath);
    const onDisk = searches.some(({ found }) => found.some(({ path }) => path !== undefined));
    this.#watching = classpath.embedded.size === 0 || onDisk ? this.#watch() : Promise.resolve();
  }

  /** Once it has resolved, nothing is reloaded. */
  close(): Promise<void> {
    this.#stop.abort();
    return this.#watching;
  }

  async #watch(): Promise<void> {
    const options = { signal: this.#stop.signal, ref: false };
    log.log('info', 'Watching mapper XML for changes, as mybatis.reload says.');
    while ((await nextChanges(() => this.#look(), options)).length > 0) {
      try {
        if (this.#failure === undefined) this.#reload();
        else log.log('error', `Mapper XML is not reloaded until it can all be read. ${this.#failure}`);
      } catch (error) {
        log.log('error', 'Mapper XML could not be reloaded. The last good version stays in use.', error);
      }
    }
  }

  /** A failure counts as a change, and so is told only if it lasts: an editor may remove a file while it is read. */
  async #look(): Promise<string[]> {
    const [before, failedBefore] = [this.#onDisk, this.#failure];
    try {
      const found = await Promise.all(this.#configuration.sources.searches.map((search) => search.repeat()));
      this.#onDisk = contentsOf(found.flat());
      this.#failure = undefined;
    } catch (error) {
      this.#failure = messageOf(error);
    }
    return this.#failure === failedBefore ? differences(before, this.#onDisk) : ['the failure'];
  }

  /** A file that was refused is tried again with every later change, which may be what it lacked. */
  #reload(): void {
    const changes = differences(this.#inUse, this.#onDisk).map((file): Change => {
      const bytes = this.#onDisk.get(file);
      if (!bytes) return { file, bytes, kind: 'deleted' };
      return { file, bytes, kind: this.#inUse.has(file) ? 'changed' : 'added' };
    });
    const { applied, refused, problems } = applyChanges(this.#configuration, changes);
    for (const { file, bytes } of applied) {
      if (bytes) this.#inUse.set(file, bytes);
      else this.#inUse.delete(file);
    }
    if (applied.length > 0) log.log('info', `Reloaded ${namesOf(applied)}.`);
    if (refused.length > 0) {
      const heading = `Did not reload ${namesOf(refused)}. The last good version stays in use.`;
      log.log('error', [heading, ...problems.map((problem) => located(problem, problem.message))].join('\n'));
    }
    if (changes.length === 0 && this.#hasRefused) {
      log.log('info', 'The mapper XML is again the version that is in use.');
    }
    this.#hasRefused = refused.length > 0;
  }
}
