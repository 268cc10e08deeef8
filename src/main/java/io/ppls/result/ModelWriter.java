package io.ppls.result;

import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;

import io.ppls.avro.Extrapolation;
import io.ppls.avro.FittedStep;
import io.ppls.avro.Kernel;
import io.ppls.avro.Model;
import io.ppls.avro.PreprocessingType;
import io.ppls.avro.Projection;
import io.ppls.avro.Splines;
import io.ppls.data.Dataset;
import io.ppls.engine.Components;
import io.ppls.engine.Fit;
import io.ppls.engine.Jackknife;
import io.ppls.features.FittedModel;
import io.ppls.features.KernelBasis;
import io.ppls.features.KernelFunction;
import io.ppls.features.RowTransform;
import io.ppls.features.SavitzkyGolay;
import io.ppls.features.ScoreSpace;
import io.ppls.features.Spline;
import io.ppls.features.SplineBasis;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Writes a fitted model as its Avro record. {@link ModelReader} is the way back. */
public final class ModelWriter {
  private ModelWriter() {}

  public static Model write(Fit fit, Dataset data) {
    FittedModel fitted = fit.model();
    Model model = new Model();
    model.setPredictors(data.predictors().names());
    model.setResponses(data.responseNames());
    model.setIntercepts(list(fitted.intercepts()));
    model.setCoefficients(lists(fitted.coefficients()));
    model.setMinimums(list(fit.minimums()));
    model.setMaximums(list(fit.maximums()));
    Jackknife jackknife = fit.jackknife();
    model.setStandardErrors(jackknife == null ? List.of() : lists(jackknife.standardErrors()));
    model.setTValues(jackknife == null ? List.of() : lists(jackknife.tValues()));
    model.setPValues(jackknife == null ? List.of() : lists(jackknife.pValues()));
    writeTransforms(fitted.transforms(), model);
    model.setKnots(List.of());
    if (fitted.basis() instanceof SplineBasis basis) {
      model.setKnots(basis.splines().stream().map(spline -> list(spline.knots())).toList());
      model.setSplines(splines(basis));
    } else if (fitted.basis() instanceof KernelBasis basis) {
      model.setKernel(kernel(basis));
    }
    if (fit.components() != null) {
      model.setProjection(projection(fit.components()));
    }
    return model;
  }

  private static void writeTransforms(List<RowTransform> transforms, Model model) {
    List<FittedStep> steps = new ArrayList<>();
    model.setFillValues(List.of());
    for (RowTransform transform : transforms) {
      if (transform instanceof RowTransform.FillGaps fill) {
        model.setFillValues(list(fill.values()));
      } else if (transform instanceof RowTransform.Msc msc) {
        steps.add(new FittedStep(PreprocessingType.MSC, list(msc.reference()), List.of()));
      } else if (transform instanceof SavitzkyGolay filter) {
        steps.add(
            new FittedStep(PreprocessingType.SAVITZKY_GOLAY, List.of(), lists(filter.filter())));
      } else {
        steps.add(new FittedStep(PreprocessingType.SNV, List.of(), List.of()));
      }
    }
    model.setPreprocessing(steps);
  }

  private static Splines splines(SplineBasis basis) {
    return new Splines(
        basis.shape().size(),
        basis.shape().degree(),
        Extrapolation.valueOf(basis.shape().tails().name()),
        basis.splines().stream().map(Spline::lower).toList(),
        basis.splines().stream().map(Spline::upper).toList());
  }

  private static Kernel kernel(KernelBasis basis) {
    int predictors = basis.center().length;
    double[] scales = Vectors.filled(predictors, 1);
    basis.metric().multiplyByScales(scales);
    BandCholesky factor = basis.metric().factor();
    return new Kernel(
        basis.function() instanceof KernelFunction.Polynomial polynomial
            ? polynomial.degree()
            : null,
        basis.function() instanceof KernelFunction.Gaussian gaussian ? gaussian.gamma() : null,
        list(basis.center()),
        list(scales),
        factor == null ? Collections.nCopies(predictors, List.of(1.0)) : lists(factor.rows()),
        lists(basis.points()));
  }

  private static Projection projection(Components components) {
    ScoreSpace space = components.space();
    return new Projection(
        list(space.center()),
        list(space.scales()),
        lists(space.rotation()),
        lists(space.loadings()),
        list(space.variances()),
        components.t2Limit().isPresent() ? components.t2Limit().getAsDouble() : null,
        components.qLimit().isPresent() ? components.qLimit().getAsDouble() : null);
  }
}
