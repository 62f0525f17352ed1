import { BuilderError, type Origin } from '../../support/problems';
import type { SqlNode } from '../sql/sql-node';
import { checkGrammar } from './grammar';
import { MAPPER_GRAMMAR } from './mapper-grammar';
import { readSqlNodes } from './read-sql-nodes';
import { readXml } from './read-xml';

/** Reads a decorator's SQL: plain text, or dynamic SQL inside `<script>`. Variables apply when it is compiled. */
export function parseScript(text: string, origin: Origin): readonly SqlNode[] {
  if (!/^\s*<script[\s>]/.test(text)) return [{ kind: 'text', origin, text }];
  const script = readXml(text, origin);
  const problems = checkGrammar(script, 'script', MAPPER_GRAMMAR);
  if (problems.length > 0) throw new BuilderError(problems);
  return readSqlNodes(script);
}
