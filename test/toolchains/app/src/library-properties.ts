import { ConfigurationProperties } from 'beanbatis';

@ConfigurationProperties('library')
export class LibraryProperties {
  name = '';
  loanDays = 0;
}
