package io.ppls.preprocessing;

import java.util.List;

/** The preprocessing that a spec can name. Models store these names, so they never change. */
public enum StepType {
  SNV("snv", List.of(), Snv::of),
  MSC("msc", List.of(), ScatterCorrection::plain),
  SAVITZKY_GOLAY("sg", SavitzkyGolay.OPTIONS, SavitzkyGolay::of),
  DETREND("detrend", Detrend.OPTIONS, Detrend::of),
  EMSC("emsc", ScatterCorrection.OPTIONS, ScatterCorrection::extended),
  ALS_BASELINE("als", AlsBaseline.OPTIONS, AlsBaseline::of),
  ABSORBANCE("absorbance", List.of(), (step, width) -> new Absorbance());

  /** An option of the step, with its default. */
  public record Option(String name, double fallback) {}

  /** Checks a step's options against the length of a row, or throws a JobException. */
  interface Factory {
    Preprocessor create(Step step, int width);
  }

  private final String flag;

  @SuppressWarnings("ImmutableEnumChecker") // Both fields are immutable, but not annotated so.
  private final List<Option> options;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Factory factory;

  StepType(String flag, List<Option> options, Factory factory) {
    this.flag = flag;
    this.options = options;
    this.factory = factory;
  }

  /** The step's name in --preprocess, where its options follow in order. */
  public String flag() {
    return flag;
  }

  public List<Option> options() {
    return options;
  }

  Factory factory() {
    return factory;
  }
}
