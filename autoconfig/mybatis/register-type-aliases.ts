import { exportedClasses } from '../../container/scan/file-modules';
import { scanTypes } from '../../declarations/result-classes';
import { declarationFileOf } from '../../declarations/syntax/open-module';
import type { MybatisConfiguration } from '../../mapper/configuration';
import { type Class, ConfigurationError, type ModuleLoader } from '../../support';

interface Alias {
  readonly name: string;
  readonly type: Class;
  readonly file: string;
}

/** A class goes by the name of its export, which a minifier leaves alone. */
async function classesOf(file: string, load: ModuleLoader): Promise<Alias[]> {
  const exports = await load(file);
  const names = Object.keys(exports).filter((name) => name !== 'default');
  return exportedClasses(exports).map((type) => ({
    name: names.find((name) => exports[name] === type) ?? type.name,
    type,
    file,
  }));
}

/** Lets XML name the types of `type-aliases-package`. Plain JavaScript declares none, so its classes are loaded. */
export async function registerTypeAliases(
  configuration: MybatisConfiguration,
  files: readonly string[],
  load: ModuleLoader,
): Promise<void> {
  const scanned = await scanTypes(files, load);
  configuration.addDeclaredTypes(scanned);

  const declared = scanned.types.filter((type) => type.kind === 'object');
  const taken = new Set([...declared.map(({ name }) => name), ...configuration.sources.aliases.keys()]);
  const found = new Map<string, Alias>();
  for (const file of files.filter((each) => declarationFileOf(each) === undefined)) {
    for (const alias of await classesOf(file, load)) {
      if (taken.has(alias.name) || declared.some((type) => type.class?.value === alias.type)) continue;
      const rival = found.get(alias.name);
      if (rival && rival.type !== alias.type) {
        throw new ConfigurationError(
          `mybatis.type-aliases-package has two classes named ${alias.name}, in ${rival.file} and ${file}. Rename one.`,
        );
      }
      found.set(alias.name, alias);
    }
  }
  for (const { name, type } of found.values()) configuration.addTypeAlias(name, type);
}
