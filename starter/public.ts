export { type ApplicationOptions, runApplication } from './run-application';
