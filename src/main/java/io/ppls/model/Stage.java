package io.ppls.model;

import io.ppls.design.Terms;
import io.ppls.kernel.KernelMap;
import io.ppls.kernel.Ranks;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.preprocessing.LearnedStep;
import java.util.Arrays;
import java.util.List;

/** One learned transformation of rows, on their way from a model's inputs to its coefficients. */
public sealed interface Stage {

  /** Has a method for each kind of stage, so that the compiler finds every walk that lacks one. */
  interface Visitor<T> {
    T fill(Fill stage);

    T select(Select stage);

    T preprocess(Preprocess stage);

    T rank(Rank stage);

    T expand(Expand stage);

    T kernel(Kernel stage);
  }

  <T> T accept(Visitor<T> visitor);

  /** Transforms [row][column]. It may overwrite the rows, and return them. */
  double[][] apply(double[][] rows, Compute compute);

  /** Replaces each missing value with that predictor's mean in the training rows. */
  record Fill(double[] values) implements Stage {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.fill(this);
    }

    @Override
    public double[][] apply(double[][] rows, Compute compute) {
      Arrays.stream(rows).forEach(new LearnedPreprocessing(values, List.of())::apply);
      return rows;
    }
  }

  /** Keeps some of the columns, in the given order. */
  record Select(int[] columns) implements Stage {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.select(this);
    }

    @Override
    public double[][] apply(double[][] rows, Compute compute) {
      return Matrices.of(rows.length, row -> Vectors.pick(rows[row], columns));
    }
  }

  /** Applies one preprocessing step to one stretch of the predictors. */
  record Preprocess(LearnedStep step) implements Stage {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.preprocess(this);
    }

    @Override
    public double[][] apply(double[][] rows, Compute compute) {
      Arrays.stream(rows).forEach(step::apply);
      return rows;
    }
  }

  /** Replaces each predictor by its rank among the training rows. */
  record Rank(Ranks ranks) implements Stage {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.rank(this);
    }

    @Override
    public double[][] apply(double[][] rows, Compute compute) {
      Arrays.stream(rows).forEach(ranks::apply);
      return rows;
    }
  }

  /** Expands predictors into their B-splines, and categories into their indicators. */
  record Expand(Terms terms) implements Stage {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.expand(this);
    }

    @Override
    public double[][] apply(double[][] rows, Compute compute) {
      return terms.expand(rows);
    }
  }

  /** Replaces each row with its similarities to the kernel's points. */
  record Kernel(KernelMap map) implements Stage {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.kernel(this);
    }

    @Override
    public double[][] apply(double[][] rows, Compute compute) {
      return map.similarities(rows, compute);
    }
  }
}
