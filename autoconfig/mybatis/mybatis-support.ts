import type { RegistrarContext } from '../../container/boot/registrar';
import { Interceptor, interceptedPoints } from '../../mapper/plugins/interceptor';
import { isTypeHandlerClass, TypeHandler } from '../../mapper/types/type-handler';
import type { Class } from '../../support/class';
import type { ApplicationFiles } from './build-configuration';

/** What a `SqlSessionFactoryBean` takes from the application around it. */
export class MybatisSupport {
  constructor(
    readonly files: ApplicationFiles,
    /** The scanned classes by name, for mybatis-config.xml. */
    readonly classes: Readonly<Record<string, Class>> = {},
    readonly plugins: readonly Interceptor[] = [],
    readonly typeHandlers: readonly TypeHandler[] = [],
  ) {}
}

export function registerMybatisSupport(context: RegistrarContext): void {
  const { registry, environment, modules, applicationFolder, scannedClasses } = context;
  const files = { classpath: environment.classpath, modules, folder: applicationFolder };
  const classes = Object.fromEntries(scannedClasses.map((type) => [type.name, type]));
  registry.recognize(Interceptor, (type) => interceptedPoints(type) !== undefined);
  registry.recognize(TypeHandler, isTypeHandlerClass);
  registry.registerBeanDefinition({
    name: 'beanbatis.mybatisSupport',
    type: MybatisSupport,
    lazy: true,
    dependencies: [Interceptor, TypeHandler].map((token) => ({ token, all: true })),
    create: (plugins: Interceptor[], handlers: TypeHandler[]) => new MybatisSupport(files, classes, plugins, handlers),
  });
}
