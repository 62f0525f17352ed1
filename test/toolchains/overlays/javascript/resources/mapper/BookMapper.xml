<mapper namespace="com.example.library.BookMapper">
  <resultMap id="book" type="Book">
    <result property="inPrint" column="in_print" javaType="boolean"/>
    <result property="price" column="price" javaType="double"/>
  </resultMap>

  <select id="findById" resultMap="book">select id, title, in_print, price from book where id = #{id}</select>

  <insert id="insert" useGeneratedKeys="true" keyProperty="id">
    insert into book (title, in_print, isbn, price, added_at, copies) values (#{title}, #{inPrint}, 0, #{price}, now(), 1)
  </insert>
</mapper>
