import { join } from 'node:path';
import { SqlSessionFactoryBuilder } from 'beanbatis';
import { createProject } from '../boot/project';

enum Wind {
  Calm = 'C',
  Gale = 'G',
}

test('a config file can alias enums, give them handlers, and have empty properties', async () => {
  const project = createProject({
    'tide.js': "exports.Tide = { Low: 'L', High: 'H' };",
    'config.xml': `<configuration>
      <typeAliases><typeAlias alias="water" type="com.acme.Tide"/></typeAliases>
      <typeHandlers><typeHandler handler="org.apache.ibatis.type.EnumOrdinalTypeHandler" javaType="com.acme.Tide"/></typeHandlers>
      <environments default="a"><environment id="a">
        <transactionManager type="JDBC"><property name="" value=""/></transactionManager>
        <dataSource type="POOLED"><property name="" value=""/><property name="url" value="jdbc:sqlite::memory:"/></dataSource>
      </environment></environments>
      <mappers><mapper resource="m.xml"/></mappers>
    </configuration>`,
    'm.xml': `<mapper namespace="m">
      <select id="tide" resultType="water">select 1</select><select id="wind" resultType="Wind">select 'Gale'</select>
    </mapper>`,
  });
  const factory = await new SqlSessionFactoryBuilder().build(join(project, 'config.xml'), { classes: { Wind } });
  const session = factory.openSession({ autoCommit: true });
  const results = [await session.selectOne('tide'), await session.selectOne('wind')];
  await factory.dataSource.close();
  expect(results).toEqual(['H', Wind.Gale]);
});
