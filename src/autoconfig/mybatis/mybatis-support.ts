import type { BeanRegistry } from '../../container/beans/bean-registry';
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

/** A class that only `implements` Interceptor or TypeHandler shows by its shape, and is then found like the others. */
function aliasLookalikes(registry: BeanRegistry): void {
  for (const bean of registry.all()) {
    const { type, aliases } = bean;
    if (type && interceptedPoints(type)) registry.update(bean, { aliases: [...aliases, Interceptor] });
    else if (type && isTypeHandlerClass(type)) registry.update(bean, { aliases: [...aliases, TypeHandler] });
  }
}

export function registerMybatisSupport(context: RegistrarContext): void {
  const { registry, environment, modules, applicationFolder, scannedClasses } = context;
  const files = { classpath: environment.classpath, modules, folder: applicationFolder };
  const classes = Object.fromEntries(scannedClasses.map((type) => [type.name, type]));
  aliasLookalikes(registry as BeanRegistry);
  registry.registerBeanDefinition({
    name: 'beanbatis.mybatisSupport',
    type: MybatisSupport,
    lazy: true,
    dependencies: [Interceptor, TypeHandler].map((token) => ({ token, all: true })),
    create: (plugins: Interceptor[], handlers: TypeHandler[]) => new MybatisSupport(files, classes, plugins, handlers),
  });
}
