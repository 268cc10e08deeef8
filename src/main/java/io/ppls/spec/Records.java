package io.ppls.spec;

import org.apache.avro.specific.SpecificRecordBase;

/** Help with the generated records. */
public final class Records {
  private Records() {}

  /** Shares the fields' values, so that large lists are not copied. */
  @SuppressWarnings("unchecked") // A record's schema gives its own class.
  public static <T extends SpecificRecordBase> T copy(T record) {
    try {
      T copy = (T) record.getClass().getConstructor().newInstance();
      record
          .getSchema()
          .getFields()
          .forEach(field -> copy.put(field.pos(), record.get(field.pos())));
      return copy;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Every generated record has an empty constructor.", e);
    }
  }
}
