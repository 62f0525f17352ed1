import type * as TS from 'typescript';
import { KEYWORDS, literals, type Reading, UNKNOWN } from '../types/reading';
import { compiler } from './compiler';

export function keywordOf({ flags }: TS.Type): Reading | undefined {
  const { TypeFlags: is } = compiler();
  if (flags & is.BooleanLike) return KEYWORDS.boolean;
  if (flags & is.BigIntLike) return KEYWORDS.bigint;
  if (flags & (is.String | is.TemplateLiteral | is.StringMapping)) return KEYWORDS.string;
  if (flags & (is.Number | is.Enum) && !(flags & is.Union)) return KEYWORDS.number;
  if (flags & is.NonPrimitive) return KEYWORDS.object;
  if (flags & is.Void) return KEYWORDS.void;
  if (flags & is.Never) return KEYWORDS.never;
  if (flags & is.Null) return KEYWORDS.null;
  if (flags & is.Undefined) return KEYWORDS.undefined;
  return flags & (is.Any | is.Unknown | is.ESSymbolLike) ? UNKNOWN : undefined;
}

export function literalOf({ value, symbol }: TS.StringLiteralType | TS.NumberLiteralType): Reading {
  const member = (symbol as TS.Symbol | undefined)?.declarations?.find(compiler().isEnumMember);
  if (!member) return { type: literals(JSON.stringify(value), [value]) };
  return { type: { kind: 'enum', name: member.parent.name.text, members: new Map([[symbol.name, value]]) } };
}
