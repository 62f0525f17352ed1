import { MybatisConfiguration } from 'beanbatis';

type Options = ConstructorParameters<typeof MybatisConfiguration>[0];

/** The value that `<bind>` gives an expression. */
export function evaluate(expression: string, parameter: unknown = {}, options?: Options): unknown {
  const escaped = expression.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const configuration = new MybatisConfiguration(options);
  configuration.addMapperXml(
    `<mapper namespace="x"><select id="it" resultType="map"><bind name="it" value="${escaped}"/>#{it}</select></mapper>`,
    'X.xml',
  );
  return configuration.getMappedStatement('x.it').getBoundSql(parameter).values[0];
}
