<configuration>
  <!-- A child JVM answers its test on standard output. -->
  <appender name="errors" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %level [%thread] %logger{20} %message%n%exception{5}</pattern>
    </encoder>
  </appender>
  <logger name="com.example" level="INFO"/>
  <logger name="io.lettuce" level="ERROR"/>
  <root level="WARN">
    <appender-ref ref="errors"/>
  </root>
</configuration>
