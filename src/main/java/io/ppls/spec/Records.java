package io.ppls.spec;

import org.apache.avro.specific.SpecificRecordBase;

/** Copies generated Avro records. */
public final class Records {
  private Records() {}

  /** Makes a shallow copy, so that large lists are shared. */
  @SuppressWarnings("unchecked") // The copy has the class of the original.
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
