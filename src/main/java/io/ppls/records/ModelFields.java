package io.ppls.records;

import io.ppls.avro.Extrapolation;
import io.ppls.avro.Kernel;
import io.ppls.avro.Member;
import io.ppls.avro.Model;
import io.ppls.avro.Splines;
import io.ppls.spec.Records;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Puts a model's stages into its record, and finds them there. Formats 1 and 2 have a field for
 * each stage that they know. Those fields are used whenever they can hold the whole model, so that
 * readers of those formats can predict with it. Any other model goes into the field {@code stages}.
 */
final class ModelFields {
  private ModelFields() {}

  /** The record must have its predictors and categories already. */
  static void write(List<StoredStage> stages, Model record) {
    Model fields = Records.copy(record);
    setFields(stages, fields);
    // Reading the fields back is the one test that cannot forget a new kind of stage.
    if (read(fields).equals(stages)) {
      setFields(stages, record);
    } else {
      setFields(List.of(), record);
      record.setStages(stages.stream().map(StoredStage::write).toList());
    }
  }

  static List<StoredStage> read(Model record) {
    if (record.getStages() != null) {
      return record.getStages().stream().map(StoredStage::read).toList();
    }
    List<StoredStage> stages = new ArrayList<>();
    if (!record.getFillValues().isEmpty()) {
      stages.add(
          new StoredStage(StoredStage.FILL).withVector("fillValues", record.getFillValues()));
    }
    List<Member> members = record.getMembers();
    if (members == null) {
      members =
          List.of(
              new Member(
                  "",
                  null,
                  record.getPreprocessing(),
                  record.getKnots(),
                  record.getSplines(),
                  record.getKernel(),
                  record.getIntercepts(),
                  record.getCoefficients()));
    } else {
      stages.add(
          new StoredStage(StoredStage.SUM)
              .withTexts("members", members.stream().map(Member::getName).toList())
              .withMatrix("trainingRows", record.getTrainingRows()));
    }
    members.forEach(member -> addStages(member, record, stages));
    return stages;
  }

  private static void addStages(Member member, Model record, List<StoredStage> stages) {
    int predictors = record.getPredictors().size();
    if (member.getPredictors() != null) {
      Stream<Integer> categories =
          IntStream.range(predictors, predictors + categories(record)).boxed();
      stages.add(
          new StoredStage(StoredStage.SELECT)
              .withVector(
                  "columns",
                  Stream.concat(member.getPredictors().stream(), categories)
                      .map(Integer::doubleValue)
                      .toList()));
      predictors = member.getPredictors().size();
    }
    stages.addAll(StepFields.read(member.getPreprocessing(), predictors));
    Splines splines = member.getSplines();
    if (splines != null) {
      stages.add(
          new StoredStage(StoredStage.EXPAND)
              .withNumber("size", splines.getSize())
              .withNumber("degree", splines.getDegree())
              .withTexts("extrapolation", List.of(splines.getExtrapolation().name()))
              .withVector("lower", splines.getLower())
              .withVector("upper", splines.getUpper())
              .withMatrix("knots", member.getKnots()));
    } else if (categories(record) > 0) {
      stages.add(new StoredStage(StoredStage.EXPAND));
    }
    Kernel kernel = member.getKernel();
    if (kernel != null) {
      stages.add(
          new StoredStage(StoredStage.KERNEL)
              .withNumber("degree", kernel.getDegree())
              .withNumber("gamma", kernel.getGamma())
              .withVector("center", kernel.getCenter())
              .withVector("scales", kernel.getScales())
              .withMatrix("factor", kernel.getFactor())
              .withMatrix("points", kernel.getPoints()));
    }
    stages.add(
        new StoredStage(StoredStage.LINEAR)
            .withVector("intercepts", member.getIntercepts())
            .withMatrix("coefficients", member.getCoefficients()));
  }

  /** A sum has no coefficients of its own, so a reader of format 1 refuses it. */
  private static void setFields(List<StoredStage> stages, Model record) {
    StoredStage sum = named(StoredStage.SUM, stages);
    List<String> names = sum.texts("members");
    List<Member> members = new ArrayList<>();
    for (int from = 0, to = 1; to <= stages.size() && members.size() < names.size(); to++) {
      if (stages.get(to - 1).name().equals(StoredStage.LINEAR)) {
        members.add(member(names.get(members.size()), stages.subList(from, to), record));
        from = to;
      }
    }
    Member only = member("", names.isEmpty() ? stages : List.of(), record);
    record.setFillValues(named(StoredStage.FILL, stages).values("fillValues"));
    record.setMembers(names.isEmpty() ? null : members);
    record.setTrainingRows(sum.has("trainingRows") ? sum.rows("trainingRows") : null);
    record.setPreprocessing(only.getPreprocessing());
    record.setKnots(only.getKnots());
    record.setSplines(only.getSplines());
    record.setKernel(only.getKernel());
    record.setIntercepts(only.getIntercepts());
    record.setCoefficients(only.getCoefficients());
  }

  private static Member member(String name, List<StoredStage> stages, Model record) {
    List<Double> columns = named(StoredStage.SELECT, stages).values("columns");
    List<Integer> predictors =
        columns.isEmpty()
            ? null
            : columns.stream()
                .map(Double::intValue)
                .limit(Math.max(0, columns.size() - categories(record)))
                .toList();
    StoredStage expand = named(StoredStage.EXPAND, stages);
    StoredStage kernel = named(StoredStage.KERNEL, stages);
    StoredStage linear = named(StoredStage.LINEAR, stages);
    return new Member(
        name,
        predictors,
        StepFields.write(
            stages, predictors == null ? record.getPredictors().size() : predictors.size()),
        expand.rows("knots"),
        !expand.has("size")
            ? null
            : new Splines(
                expand.whole("size"),
                expand.whole("degree"),
                Extrapolation.valueOf(expand.texts("extrapolation").get(0)),
                expand.values("lower"),
                expand.values("upper")),
        !kernel.has("center")
            ? null
            : new Kernel(
                kernel.has("degree") ? kernel.whole("degree") : null,
                kernel.has("gamma") ? kernel.number("gamma") : null,
                kernel.values("center"),
                kernel.values("scales"),
                kernel.rows("factor"),
                kernel.rows("points")),
        linear.values("intercepts"),
        linear.rows("coefficients"));
  }

  /** The first stage of that name, or an empty one. */
  private static StoredStage named(String name, List<StoredStage> stages) {
    return stages.stream()
        .filter(stage -> stage.name().equals(name))
        .findFirst()
        .orElse(new StoredStage(name));
  }

  private static int categories(Model record) {
    return record.getCategories() == null ? 0 : record.getCategories().size();
  }
}
