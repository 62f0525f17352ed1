export { type Page, PageRequest, rangeOf, type ResultHandler, RowBounds, type Slice } from './requests';
