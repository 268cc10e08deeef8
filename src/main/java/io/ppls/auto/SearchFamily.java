package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.engine.FitSettings;
import io.ppls.linalg.Vectors;
import io.ppls.model.Pipeline;
import io.ppls.model.Stage;
import io.ppls.pool.Compute;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * One ordinary grid search as a candidate, for each response on its own.
 *
 * @param predictors positions among the dataset's
 */
public record SearchFamily(String name, int[] predictors, FitSettings settings)
    implements CandidateFamily {
  @Override
  public List<FittedCandidate> validate(
      Dataset data, Folds folds, RowSample points, Compute compute) {
    int responses = data.responses().count();
    return IntStream.range(0, responses)
        .mapToObj(
            r -> {
              Search search = search(settings, own(data, r), folds, compute);
              Member member = new Member(name, search.regression().after(selection(data)));
              return new FittedCandidate(
                  name,
                  r,
                  residuals(search),
                  search.lambda(),
                  search.components(),
                  unused -> member);
            })
        .toList();
  }

  @Override
  public Optional<CandidateFamily> narrowedTo(Set<String> names) {
    return names.contains(name) ? Optional.of(this) : Optional.empty();
  }

  @Override
  public double work(Dataset data, Folds folds, int points) {
    return data.responses().count() * plan(data, folds).work();
  }

  @Override
  public double bytes(Dataset data, Folds folds, int points) {
    SearchPlan plan = plan(data, folds);
    return plan.bytes(1)
        + Double.BYTES
            * (plan.problem().components() + 10.0)
            * settings.lambdas().length
            * data.rowCount();
  }

  @Override
  public int size() {
    return 1;
  }

  /** Searches on data with one response, and keeps every row's held-out prediction. */
  static Search search(FitSettings settings, Dataset data, Folds folds, Compute compute) {
    return SearchPlan.of(settings, data, folds, ErrorGrid.Rule.MINIMUM)
        .run(RowSample.all(data), compute, share -> {});
  }

  static double[] residuals(Search search) {
    double[] residuals = search.data().responses().values()[0].clone();
    Vectors.subtract(search.validation().orElseThrow().heldOut().predictions()[0], residuals);
    return residuals;
  }

  /** The stage that picks its predictors and all categories from the blend's inputs, if needed. */
  private Pipeline selection(Dataset data) {
    int all = data.predictors().count();
    int[] columns =
        IntStream.concat(
                Arrays.stream(predictors), IntStream.range(all, all + data.categories().size()))
            .toArray();
    return Arrays.equals(predictors, data.predictors().all())
        ? Pipeline.EMPTY
        : Pipeline.EMPTY.plus(new Stage.Select(columns));
  }

  private SearchPlan plan(Dataset data, Folds folds) {
    return SearchPlan.of(settings, own(data, 0), folds, ErrorGrid.Rule.MINIMUM);
  }

  private Dataset own(Dataset data, int response) {
    return data.withPredictors(data.predictors().select(predictors)).withResponse(response);
  }
}
