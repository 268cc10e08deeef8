<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %-5level %logger{0}: %msg%n</pattern>
    </encoder>
  </appender>
  <root level="OFF">
    <appender-ref ref="stderr"/>
  </root>
  <logger name="io.ppls" level="WARN"/>
</configuration>
