# Build from the repository's root, after `mvn package`:
#   docker build -f deploy/Dockerfile -t ppls .
ARG JRE_IMAGE=eclipse-temurin:17-jre
FROM ${JRE_IMAGE}

COPY ppls /opt/ppls/
COPY examples /opt/ppls/examples
COPY src/assembly/licenses /opt/ppls/licenses
COPY target/program/lib /opt/ppls/lib

ENV PATH=/opt/ppls:$PATH PPLS_HTTP_HOST=0.0.0.0 PPLS_LOG_FORMAT=json
USER 10001:10001
WORKDIR /tmp
EXPOSE 9404
ENTRYPOINT ["ppls"]
CMD ["worker"]
