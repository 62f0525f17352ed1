import { BeanbatisError } from '../support';

/** A bean is declared in a way that cannot work, or a file that declares beans cannot be loaded. */
export class BeanDefinitionError extends BeanbatisError {
  readonly name: string = 'BeanDefinitionError';
  readonly code: string = 'BEAN_DEFINITION';
}

/** No bean fits what was asked for. */
export class NoSuchBeanDefinitionError extends BeanbatisError {
  readonly name: string = 'NoSuchBeanDefinitionError';
  readonly code: string = 'NO_SUCH_BEAN_DEFINITION';
}

/** One bean was asked for, and several fit. */
export class NoUniqueBeanDefinitionError extends BeanbatisError {
  readonly name: string = 'NoUniqueBeanDefinitionError';
  readonly code: string = 'NO_UNIQUE_BEAN_DEFINITION';
}

/** A bean needs itself, directly or through others. */
export class BeanCurrentlyInCreationError extends BeanbatisError {
  readonly name: string = 'BeanCurrentlyInCreationError';
  readonly code: string = 'BEAN_CURRENTLY_IN_CREATION';
}

/** A bean could not be made. What its constructor, factory or initialiser threw is the `cause`. */
export class BeanCreationError extends BeanbatisError {
  readonly name: string = 'BeanCreationError';
  readonly code: string = 'BEAN_CREATION';
}

/** Beans failed to shut down; all others were still shut down. The first failure is the `cause`. */
export class BeanDestructionError extends BeanbatisError {
  readonly name: string = 'BeanDestructionError';
  readonly code: string = 'BEAN_DESTRUCTION';
}

/** A request-scoped bean was used outside a request. */
export class ScopeNotActiveError extends BeanbatisError {
  readonly name: string = 'ScopeNotActiveError';
  readonly code: string = 'SCOPE_NOT_ACTIVE';
}

/** The application context was used after it was closed. */
export class ApplicationContextError extends BeanbatisError {
  readonly name: string = 'ApplicationContextError';
  readonly code: string = 'APPLICATION_CONTEXT';
}

/** Advice cannot be applied as it is declared. */
export class AopConfigError extends BeanbatisError {
  readonly name: string = 'AopConfigError';
  readonly code: string = 'AOP_CONFIG';
}
