export { Mapper, type MapperMethod, type MapperOptions } from './mapper-decorator';
