export { Environment } from './environment';
