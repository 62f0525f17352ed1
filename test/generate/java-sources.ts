import { xml } from './project';

const java = (name: string, body: string, module = 'shop') => {
  const path = `${module}/src/main/java/${name.replaceAll('.', '/')}.java`;
  return { [path]: `package ${name.slice(0, name.lastIndexOf('.'))};\n${body}` };
};

const ORDERS = xml(
  'com.shop.dao.OrderDao',
  `<resultMap id="order" type="com.shop.model.Order">
    <id property="id" column="id"/><result property="status" column="status"/><result property="total" column="total"/>
  </resultMap>
  <select id="find" resultMap="order">select id, status, total from orders where status = #{state} and id > #{after}</select>
  <select id="byId" resultMap="order">select id, status, total from orders</select>
  <select id="page" resultMap="order">select id, status, total from orders order by \${sort}</select>
  <select id="stream" resultMap="order">select id, status, total from orders</select>
  <select id="each" resultMap="order">select id, status, total from orders</select>
  <select id="states" resultType="string">select status from orders</select>
  <select id="wrapped" resultMap="order">select id, status, total from orders</select>
  <select id="lookUp" resultMap="order">select id, status, total from orders where id = #{id}
    and \${@com.shop.model.Level@HIGH.code} = 1 + \${@com.common.Sql@ONE} and \${@com.shop.model.Level@LOW} = -1</select>
  <delete id="remove">delete from orders where id in <foreach collection="array" item="i" open="(" close=")" separator=",">#{i}</foreach></delete>`,
);

/** A Maven build of two modules. */
export const SHOP = {
  'pom.xml': '<project/>',
  'shop/pom.xml': '<project/>',
  'common/pom.xml': '<project/>',
  'resources/application.yml': 'mybatis.configuration: { map-underscore-to-camel-case: true, strict: true }',
  'resources/mapper/OrderDao.xml': ORDERS,
  'shop/src/main/resources/mapper/OrderDao.xml': ORDERS,
  ...java('com.common.Entity', 'public abstract class Entity<K> { /** The key. */ protected K id; }', 'common'),
  ...java('com.common.Order', 'public class Order { String wrong; }', 'common'),
  ...java('com.common.Reader', 'public interface Reader<T, K> { java.util.Optional<T> lookUp(K id); }', 'common'),
  ...java('com.common.Sql', 'public interface Sql { String T = "cust" + "omers"; int ONE = 1; }', 'common'),
  ...java(
    'com.common.BaseMapperX',
    `import com.baomidou.mybatisplus.core.mapper.BaseMapper;
    public interface BaseMapperX<T> extends BaseMapper<T> {
      default T first() { return null; }
    }`,
    'common',
  ),
  ...java(
    'com.shop.model.Order',
    `import com.common.*; import java.math.BigDecimal; import java.time.*; import java.util.*;
    /** What was bought. */
    @lombok.Data public class Order extends Entity<Long> {
      private static final long serialVersionUID = 1L;
      public enum Status { /** Not paid. */ OPEN, PAID }
      private Status status;
      private BigDecimal total;
      private int lineCount, tries[];
      private LocalDateTime paidAt;
      private LocalDate due;
      private byte[] scan;
      private Map<String, List<? extends Line>> lines;
      private com.other.Money fee;
    }
    record Line(String sku, double weight) {}`,
  ),
  ...java(
    'com.shop.dao.OrderDao',
    `import com.common.*; import com.shop.model.Order; import java.util.*;
    import com.baomidou.mybatisplus.core.conditions.Wrapper; import com.baomidou.mybatisplus.core.metadata.IPage;
    import org.apache.ibatis.annotations.*; import org.apache.ibatis.cursor.Cursor; import org.apache.ibatis.session.*;
    public interface OrderDao extends Reader<Order, Long> {
      /** The one in that state. */
      Order find(@Param("after") long id, @Param("state") Order.Status status);
      @MapKey("id") Map<Long, Order> byId();
      IPage<Order> page(IPage<?> page, @Param("sort") String by);
      Cursor<Order> stream();
      Cursor<Order> stream(RowBounds bounds);
      List<Order> stream(int other);
      void each(ResultHandler<Order> handler);
      @MapKey("id") Set<String> states();
      boolean remove(long... ids);
      List<Order> wrapped(@Param("ew") Wrapper<Order> wrapper);
      @SelectProvider(type = Sql.class, method = "x") int provided();
      @Select("select * from " + Elsewhere.TABLE) int unknown();
      int missing();
    }`,
  ),
  ...java(
    'com.shop.model.Customer',
    `import com.baomidou.mybatisplus.annotation.*;
    @TableName(com.common.Sql.T) public class Customer {
      @TableId(value = "no", type = IdType.AUTO) private Long number;
      @TableField("\`full_name\`") private String name;
      private Level level;
      @Version private int version;
      @TableLogic private Boolean deleted;
      @TableField(exist = false) private String label;
      private transient String cached;
      @TableField(fill = FieldFill.INSERT, typeHandler = CsvHandler.class) private java.util.List<Long> tagIds;
      public String getShout() { return name.toUpperCase(); }
      public int getUnused() { return 1; }
    }`,
  ),
  ...java(
    'com.shop.model.Level',
    `public enum Level {
      LOW("low", -1), HIGH("high", com.common.Sql.ONE + 1);
      @com.baomidou.mybatisplus.annotation.EnumValue final int code;
      final String text;
      Level(String text, int value) { this.text = text; this.code = value; }
    }`,
  ),
  ...java(
    'com.shop.dao.CustomerDao',
    `import com.common.BaseMapperX; import com.shop.model.*; import org.apache.ibatis.annotations.*;
    import static com.common.Sql.T;
    public interface CustomerDao extends BaseMapperX<Customer> {
      @Select("""
          select no, full_name
            from \\
          """ + T + " where level = #{level}")
      @Results(id = "short", value = { @Result(property = "number", column = "no", id = true), @Result(property = "name", column = "full_name") })
      java.util.List<Customer> at(Level level);
      @Insert({ "insert into " + T, "(full_name) values (#{name})" })
      @Options(useGeneratedKeys = true, keyProperty = "number", flushCache = Options.FlushCachePolicy.TRUE)
      void add(Customer customer);
      @Insert("insert into customers (no) values (#{number})")
      @SelectKey(statement = "select 40 + 2", keyProperty = "number", before = true, resultType = long.class)
      @DS("other")
      Integer addKeyed(Customer customer);
      @Select("select count(*) from customers where full_name = #{shout}") int selectCount(Customer like);
    }`,
  ),
  ...java(
    'com.shop.dao.Reports',
    `import java.util.*; import org.apache.ibatis.annotations.*; import org.apache.ibatis.executor.BatchResult;
    @CacheNamespace(size = 8, readWrite = false, eviction = org.apache.ibatis.cache.decorators.FifoCache.class)
    public interface Reports {
      @lombok.AllArgsConstructor enum Size implements com.baomidou.mybatisplus.annotation.IEnum<Integer> {
        SMALL(1), LARGE(2);
        private final int rank;
        public Integer getValue() { return this.rank; }
      }
      class Base { Object id; }
      class Row extends Base { Long id; Size size; List<String> states; }
      @Select("select id, id size from orders where id = #{id}")
      @Result(property = "states", column = "id", javaType = List.class, many = @Many(select = "com.shop.dao.OrderDao.states"))
      Row row(long id);
      @Flush List<BatchResult> flush();
    }`,
  ),
  ...java(
    'com.shop.dao.Converter',
    'import org.mapstruct.Mapper; @Mapper public interface Converter { int of(int a); }',
  ),
};

const plus = 'import com.baomidou.mybatisplus.annotation.*; import com.baomidou.mybatisplus.core.mapper.BaseMapper;';

/** Sources in no build, with XML elsewhere. */
export const LOOSE = {
  'mapper/Base.xml': xml('a.Base', '<select id="one" resultType="a.Pet">select id from pet</select>'),
  'mapper/Lost.xml': xml('a.Lost', '<select id="all" resultType="a.Pet">select id from pet</select>'),
  'mapper/Pets.xml': xml('a.Pets', `<select id="bad" resultMap="nope">select 1</select>`),
  ...java('a.Base', 'public interface Base<T> { T one(); }', 'one'),
  ...java('a.Pets', 'public interface Pets extends Base<Pet> { long bad(Long id); }', 'one'),
  ...java('a.Pet', 'public class Pet { Long id; Long ownerId; }', 'two'),
  ...java('b.Pet', `${plus} public class Pet { Long id; String userURL; }`, 'two'),
  ...java('b.PetMapper', `${plus} public interface PetMapper extends BaseMapper<Pet> { int clear(); }`, 'two'),
  'mapper/PetMapper.xml': xml('b.PetMapper', '<delete id="clear">delete from pet</delete>'),
  ...java('b.MorePets', 'public interface MorePets extends PetMapper {}', 'two'),
  ...java('b.Note', `${plus} class Note { Long id; @TableLogic(value = "0", delval = "2") String flag; }`, 'two'),
  ...java('b.NoteMapper', `${plus} public interface NoteMapper extends BaseMapper<Note> { int ( }`, 'two'),
};
