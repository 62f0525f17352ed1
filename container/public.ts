export { type ClassOrMemberDecorator, createAnnotation, type InjectionDecorator } from './annotations';
export { After, AfterReturning, AfterThrowing, Around, Aspect, Before } from './aop/pointcut';
export type { JoinPoint, ProceedingJoinPoint } from './aop/join-point';
export type { Pointcut } from './aop/pointcut';
export { ApplicationContext } from './application-context';
export type { BeanDefinition, BeanDefinitionRegistry, BeanScope, BeanToken } from './beans/bean-definition';
export type {
  BeanFactoryPostProcessor,
  BeanPostProcessor,
  FactoryBean,
  InitializingBean,
} from './beans/bean-definition';
export { ApplicationRunner } from './boot/start-application';
export {
  AutoConfiguration,
  type AutoConfigurationOptions,
  BootApplication,
  type BootApplicationOptions,
  Import,
} from './decorators/application';
export {
  Bean,
  type BeanOptions,
  ConfigurationProperties,
  DependsOn,
  type MemberDecorator,
  Order,
  PostConstruct,
  PreDestroy,
  Primary,
  Scope,
} from './decorators/bean';
export { Component, Configuration, Repository, Service } from './decorators/component';
export {
  ConditionalOnBean,
  ConditionalOnMissingBean,
  ConditionalOnModule,
  ConditionalOnProperty,
  type ConditionalOnPropertyOptions,
  Profile,
} from './decorators/conditions';
export { Autowired, type AutowiredOptions, Lazy, Qualifier, Value } from './decorators/injection';
export { Environment } from './environment/environment';
export {
  AopConfigError,
  ApplicationContextError,
  BeanCreationError,
  BeanCurrentlyInCreationError,
  BeanDefinitionError,
  BeanDestructionError,
  NoSuchBeanDefinitionError,
  NoUniqueBeanDefinitionError,
  ScopeNotActiveError,
} from './errors';
export {
  ApplicationEventPublisher,
  ApplicationReadyEvent,
  ContextClosedEvent,
  ContextRefreshedEvent,
  EventListener,
} from './events/events';
