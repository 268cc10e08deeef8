package io.ppls.testing;

import java.net.URI;
import java.util.List;
import org.gaul.s3proxy.AuthenticationType;
import org.gaul.s3proxy.S3Proxy;
import org.jclouds.ContextBuilder;
import org.jclouds.blobstore.BlobStore;
import org.jclouds.blobstore.BlobStoreContext;
import org.jclouds.blobstore.domain.StorageMetadata;
import org.jclouds.blobstore.options.ListContainerOptions;

/**
 * S3Proxy on loopback, with one bucket in memory. While it runs, the AWS SDK in this JVM has its
 * credentials and may not ask the EC2 metadata service.
 */
public final class S3Server implements AutoCloseable {
  public static final String BUCKET = "lab";
  public static final String KEY_ID = "test-key-id";
  public static final String SECRET = "test-secret";

  private final BlobStoreContext context =
      ContextBuilder.newBuilder("transient")
          .credentials("unused", "unused")
          .build(BlobStoreContext.class);
  private final BlobStore store = context.getBlobStore();
  private final S3Proxy proxy;

  public S3Server() throws Exception {
    System.setProperty("aws.disableEc2Metadata", "true");
    System.setProperty("aws.accessKeyId", KEY_ID);
    System.setProperty("aws.secretAccessKey", SECRET);
    store.createContainerInLocation(null, BUCKET);
    proxy =
        S3Proxy.builder()
            .blobStore(store)
            .endpoint(URI.create("http://127.0.0.1:0"))
            .awsAuthentication(AuthenticationType.AWS_V4, KEY_ID, SECRET)
            .v4MaxNonChunkedRequestSize(1 << 27)
            .build();
    proxy.start();
  }

  /** For the Python package's tests: prints the endpoint, and serves until standard input ends. */
  public static void main(String[] unused) throws Exception {
    try (S3Server server = new S3Server()) {
      System.out.println(server.endpoint());
      System.in.readAllBytes();
    }
  }

  public String endpoint() {
    return "http://127.0.0.1:" + proxy.getPort();
  }

  public void put(String key, byte[] content) {
    store.putBlob(BUCKET, store.blobBuilder(key).payload(content).build());
  }

  public List<String> keys() {
    return store.list(BUCKET, ListContainerOptions.Builder.recursive()).stream()
        .map(StorageMetadata::getName)
        .toList();
  }

  @Override
  public void close() throws Exception {
    System.clearProperty("aws.accessKeyId");
    System.clearProperty("aws.secretAccessKey");
    proxy.stop();
    context.close();
  }
}
