export { BeanbatisInstrumentation } from '../database/opentelemetry/instrumentation';
