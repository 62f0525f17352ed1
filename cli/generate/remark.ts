import type { Origin } from '../../support';

/** The topics of the report, in its order. */
export const HEADINGS = {
  body: 'Not carried over, since they have a body',
  list: 'Assumed to return a list, since the XML does not tell one row from many',
  order: "The order of the parameters is a guess, which --java would replace with Java's",
  text: 'A ${} takes a name, a number or a sort list. These may need rawSql()',
  refused: 'Refused by the database, so typed from the XML alone',
  skipped: 'Left without a method, since a class cannot have one of that name',
  keyless: 'Written as XML, since a BaseMapper needs a primary key',
  inferred: 'Typed from the XML alone, since the Java sources have no such interface',
  foreign: 'Not in the Java sources, so what they hold is unknown',
  annotation: 'Annotations that are not carried over',
  handler: 'Type handlers that annotations name. Register those that are not built in',
  table: 'What MyBatis-Plus does and a BaseMapper does not',
  changed: 'Not quite as in Java',
  manual: 'To port by hand',
  unread: 'Java files that could not be read in full',
  faulty: 'Faults in the XML, which the application will not start with',
};

/** Something that the reader of the output should look at. */
export interface Remark extends Origin {
  readonly topic: keyof typeof HEADINGS;
  readonly message: string;
}
