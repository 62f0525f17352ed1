import { callerFile, type Class } from '../../support';
import { annotation, type DecoratorFactory } from '../annotations';
import type { BeanRegistry } from '../beans/bean-registry';
import type { Environment } from '../environment/environment';
import type { ModuleSource } from '../scan/module-source';

/** What a registrar works with. */
export interface RegistrarContext {
  readonly registry: BeanRegistry;
  readonly environment: Environment;
  /** Lists and loads modules as the scan does, in a bundle too. */
  readonly modules: ModuleSource;
  /** The class that carries the registrar, the file that decorated it, and the folder that its paths start from. */
  readonly type: Class;
  readonly file: string;
  readonly folder: string;
  readonly applicationFolder: string;
  /** The classes of the files that the application's scan loaded, `@Mapper` classes among them, and those imported. */
  readonly scannedClasses: readonly Class[];
}

/** Registers beans from code when its class is registered, which is after the class's conditions have held. */
type Registrar = (context: RegistrarContext) => void | Promise<void>;

export interface RegistrarDeclaration {
  readonly register: Registrar;
  readonly file: string | undefined;
}

/** Attaches a registrar to a class. One with paths gives the `decorator` that calls this, such as `MapperScan`. */
export function registrar(register: Registrar, decorator?: DecoratorFactory): (type: Class) => void {
  return annotation(registrar, { register, file: decorator && callerFile(decorator) } satisfies RegistrarDeclaration);
}
