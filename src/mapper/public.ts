export {
  BindingError,
  BuilderError,
  EmptyResultError,
  ExecutorError,
  ResultMapError,
  TooManyResultsError,
} from './errors';
