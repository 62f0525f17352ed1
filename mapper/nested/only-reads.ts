// Tells which nested selects may run before their turn.
import { sqlCache } from '../../database/sql/sql-cache';
import { isRead } from '../../database/sql/statement-kind';
import type { Syntax } from '../../database/sql/syntax';
import { keyword, type Token, tokensOf } from '../../database/sql/tokens';

const wordSet = (words: string): ReadonlySet<string> => new Set(words.trim().split(/\s+/));

/** Words that a parenthesis may follow though they call nothing: keywords, and types. */
const SYNTAX = wordSet(`
  select distinct all any some from join straight_join lateral on using where and or xor not in exists between like ilike
  regexp rlike is as by having union intersect except case when then else over filter group values row array limit offset
  first next materialized index key partition interval zone div sets rollup cube match against
  char character varchar varying binary decimal numeric float timestamp timestamptz datetime time bit`);

/** Built-in functions that change nothing, and give the same whichever statement ran before. */
const FUNCTIONS = wordSet(`
  count sum avg min max every bool_and bool_or bit_and bit_or bit_xor stddev variance any_value grouping
  group_concat string_agg array_agg percentile_cont percentile_disc
  row_number rank dense_rank percent_rank cume_dist ntile lag lead first_value last_value nth_value
  cast convert coalesce nullif if ifnull isnull greatest least field elt find_in_set
  abs ceil ceiling floor round trunc truncate mod power pow sqrt exp ln log log10 sign pi
  sin cos tan asin acos atan atan2 radians degrees
  lower upper lcase ucase initcap concat concat_ws length char_length character_length octet_length ascii chr
  substr substring substring_index left right mid trim ltrim rtrim btrim lpad rpad repeat reverse replace translate
  position locate instr strpos strcmp split_part starts_with format regexp_replace regexp_like regexp_substr regexp_match
  hex unhex encode decode to_base64 from_base64 md5 sha1 sha2 sha256 crc32 bin_to_uuid uuid_to_bin inet_aton inet_ntoa
  now curdate curtime current_date current_time current_timestamp localtimestamp utc_date utc_timestamp
  date year quarter month week day hour minute second dayofmonth dayofweek dayofyear weekday yearweek last_day extract
  date_add date_sub adddate subdate datediff timediff timestampadd timestampdiff date_part date_trunc age to_days
  date_format time_format str_to_date from_unixtime unix_timestamp convert_tz timezone make_date make_interval
  to_char to_date to_number to_timestamp
  unnest generate_series cardinality array_length array_position array_remove array_to_string string_to_array
  json_agg jsonb_agg json_object_agg jsonb_object_agg json_arrayagg json_objectagg to_json to_jsonb row_to_json
  json_object json_array json_build_object jsonb_build_object json_build_array jsonb_build_array
  json_extract json_unquote json_value json_query json_contains json_length jsonb_array_length
  json_array_elements jsonb_array_elements json_array_elements_text jsonb_array_elements_text
  to_tsvector to_tsquery plainto_tsquery websearch_to_tsquery ts_rank`);

/** Locks, sequences, and what leaves something in the session. */
const HAS_EFFECT =
  /^(?:for (?:update|share|no|key)|lock in|value for|\. (?:nextval|currval)|(?:into|sql_calc_found_rows) .*|; [^;].*)$/s;

/** Whether the token before a parenthesis may name a function that we do not know. */
function mayCall(tokens: readonly Token[], index: number): boolean {
  const { kind, keyword: name } = tokens[index]!;
  if (kind === 'symbol' || kind === 'string') return false;
  const before = keyword(tokens[index - 1]);
  // These name a query or a subquery, and list its columns.
  if (before === 'with' || before === 'recursive' || before === 'as') return false;
  return before === '.' || !(SYNTAX.has(name) || FUNCTIONS.has(name));
}

function judge(sql: string, syntax: Syntax): boolean {
  const hasVariables = syntax.startsWith('mysql');
  const mayHaveEffect = (token: Token, index: number, tokens: readonly Token[]): boolean => {
    const next = keyword(tokens[index + 1]);
    if (token.text.startsWith('/*') || (hasVariables && token.text === '@')) return true;
    return HAS_EFFECT.test(`${token.keyword} ${next}`) || (next === '(' && mayCall(tokens, index));
  };
  return isRead(sql, syntax) && !tokensOf(sql, syntax).some(mayHaveEffect);
}

const MAX_TEXTS = 1000;
let verdicts: ReturnType<typeof sqlCache<{ readonly onlyReads: boolean }>> | undefined;

/** Whether the text shows that no other statement can tell when, or whether, this one ran. */
export function onlyReads(sql: string, syntax: Syntax): boolean {
  verdicts ??= sqlCache(MAX_TEXTS);
  const key = `${syntax} ${sql}`;
  if (!verdicts.has(key)) verdicts.set(key, { onlyReads: judge(sql, syntax) });
  return verdicts.get(key)!.onlyReads;
}
