package com.example;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.annotations.Update;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.jooq.tools.jdbc.JDBCUtils;
import org.mybatis.spring.SqlSessionFactoryBean;
import org.mybatis.spring.SqlSessionTemplate;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.FilterType;
import org.springframework.data.annotation.Id;
import org.springframework.data.jdbc.repository.config.AbstractJdbcConfiguration;
import org.springframework.data.jdbc.repository.config.EnableJdbcRepositories;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Modifying;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.relational.core.mapping.Column;
import org.springframework.data.relational.core.mapping.Table;
import org.springframework.data.repository.CrudRepository;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Its one cached method runs what it is given. */
@SpringBootApplication
@EnableCaching
@EnableJdbcRepositories(
    considerNestedRepositories = true,
    includeFilters =
        @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Library.Rows.class))
@EnableJpaRepositories(
    considerNestedRepositories = true,
    includeFilters =
        @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, classes = Library.Books.class))
public class Library {
  public interface Books extends JpaRepository<Book, Long> {
    @Modifying
    @Transactional
    @Query("update Book set title = :title")
    void renameAll(String title);
  }

  @Table("book")
  public record Row(@Id @Column("id") Long id, @Column("title") String title) {}

  public interface Rows extends CrudRepository<Row, Long> {}

  public interface Mapper {
    @Select("select title from book where id = #{id}")
    String title(long id);

    @Update("update book set title = #{title} where id = #{id}")
    void rename(long id, String title);
  }

  @Service
  public static class Cached {
    private final AtomicInteger runs = new AtomicInteger();

    @Cacheable(cacheNames = "c", key = "#key")
    public Object load(Object key, Object argument, Supplier<?> source) {
      runs.incrementAndGet();
      return source.get();
    }

    public int runs() {
      return runs.get();
    }
  }

  @Configuration(proxyBeanMethods = false)
  static class DataJdbc extends AbstractJdbcConfiguration {}

  @Bean
  SqlSessionTemplate myBatis(DataSource source) throws Exception {
    SqlSessionFactoryBean factory = new SqlSessionFactoryBean();
    factory.setDataSource(source);
    factory.getObject().getConfiguration().addMapper(Mapper.class);
    return new SqlSessionTemplate(factory.getObject());
  }

  @Bean
  DSLContext jooq(DataSource source, @Value("${spring.datasource.url}") String url) {
    return DSL.using(new TransactionAwareDataSourceProxy(source), JDBCUtils.dialect(url));
  }
}
