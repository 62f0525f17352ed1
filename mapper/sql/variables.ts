export type Variables = Readonly<Record<string, string>>;

const ENABLE_DEFAULTS = 'org.apache.ibatis.parsing.PropertyParser.enable-default-value';
const DEFAULT_SEPARATOR = 'org.apache.ibatis.parsing.PropertyParser.default-value-separator';

function valueOf(variables: Variables, name: string): string | undefined {
  return Object.hasOwn(variables, name) ? variables[name] : undefined;
}

function resolve(content: string, variables: Variables): string | undefined {
  if (String(valueOf(variables, ENABLE_DEFAULTS)).toLowerCase() === 'true') {
    const separator = valueOf(variables, DEFAULT_SEPARATOR) ?? ':';
    const end = content.indexOf(separator);
    // The colon of `${a ? b : c}` starts no default.
    if (end >= 0 && !content.slice(0, end).includes('?')) {
      return valueOf(variables, content.slice(0, end)) ?? content.slice(end + separator.length);
    }
  }
  return valueOf(variables, content);
}

/**
 * Fills each `${name}` that names a variable, and leaves the others for the call. `onValue` sees each value before
 * the result is built.
 */
export function substituteVariables(text: string, variables: Variables, onValue?: (value: string) => void): string {
  if (!text.includes('${')) return text;
  return text.replace(/(?<!\\)\$\{((?:(?!\$\{)[^}])*)\}/g, (whole, content: string) => {
    const value = resolve(content, variables) ?? whole;
    onValue?.(value);
    return value;
  });
}
