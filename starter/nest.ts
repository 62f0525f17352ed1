export { BeanbatisModule } from '../autoconfig/nest/beanbatis-module';
export type {
  BeanbatisModuleAsyncOptions,
  BeanbatisModuleOptions,
  BeanbatisOptions,
  BeanbatisOptionsFactory,
} from '../autoconfig/nest/options';
