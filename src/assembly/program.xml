<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <!-- The jars that the launcher runs in a checkout. -->
  <id>program</id>
  <formats>
    <format>dir</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <scope>runtime</scope>
      <useProjectAttachments>true</useProjectAttachments>
    </dependencySet>
  </dependencySets>
</assembly>
