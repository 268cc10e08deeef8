package io.ppls.learner;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.data.Folds;
import io.ppls.pool.Compute;
import io.ppls.selection.SearchPlan;
import io.ppls.testing.Agreement;
import io.ppls.testing.Routes;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A search can be wrapped, and handed some of the rows. */
class LearnerTest {
  private final Sample sample =
      Sample.random(1, 40, 4, 2).withWeights(i -> 1 + i % 3).withCategory(i -> i == 39 ? 2 : i % 2);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'scale': true",
        "'basis': {'type': 'SPLINE', 'size': 6}",
        "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'scale': true"
      })
  void aSubsetTeachesWhatATableOfThoseRowsDoes(String fields) {
    SearchPlan whole = Routes.search(sample.plan(fields + ", 'maxComponents': 3"));
    Learner learner = new GridSearch(whole.problem().settings(), whole.rule(), false);
    Dataset data = whole.problem().data();
    int[] first = IntStream.range(0, 30).toArray();
    Sample apart =
        new Sample(
            Arrays.copyOf(sample.x(), 30),
            Arrays.copyOf(sample.y(), 30),
            Arrays.copyOf(sample.weights(), 30),
            new int[][] {Arrays.copyOf(sample.levels()[0], 30)});
    Compute compute = Compute.onCallingThread();

    double[][] predictions =
        learner
            .plan(data.subset(first), Folds.random(30, 10, 1, 1))
            .run(compute, share -> {})
            .model()
            .predict(data, compute);

    Agreement.assertPredictions(
        fields, predictions, sample.predictions(apart.fit(fields + ", 'maxComponents': 3")));
  }

  @Test
  void aSubsetsFoldsGoByTheGroupsThatAreLeft() {
    Sample grouped = sample.withX((i, j) -> j == 0 ? i % 5 : sample.x()[i][j]);
    Dataset data = grouped.plan("'validation': {'scheme': 'COLUMN', 'column': 'x0'}").spec().data();

    Folds folds =
        new FoldScheme(FoldScheme.Kind.COLUMN, 5, 1, 1)
            .split(data.subset(new int[] {1, 3, 4, 6, 8, 9}));

    assertThat(folds.firstRepeat().get(0).assignment()).containsExactly(0, 1, 2, 0, 1, 2);
  }
}
