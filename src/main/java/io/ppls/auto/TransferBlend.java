package io.ppls.auto;

import io.ppls.data.ColumnSummary;
import io.ppls.data.DataCheck;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.engine.Estimator;
import io.ppls.error.Numbers;
import io.ppls.learner.Choice;
import io.ppls.learner.Fit;
import io.ppls.learner.Learner;
import io.ppls.learner.SetAside;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessed;
import io.ppls.preprocessing.Preprocessing;
import io.ppls.selection.HeldOut;
import io.ppls.transfer.PenalizedPath;
import io.ppls.transfer.Standards;
import io.ppls.transfer.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Blends linear candidates that each carry the transfer's penalty, by the held-out rows' error plus
 * the held-out standards' disagreement. Its model is still for the first instrument.
 */
public record TransferBlend(CandidateGrid grid, boolean fillsGaps, Standards standards)
    implements Learner {
  private static final int MOST_FOLDS = 5;
  private static final Estimator PLS = new Estimator(Estimator.Method.PLS, 25, false, false);

  /** One view at one lambda, averaged over its component counts, for one response. */
  private record Candidate(
      String name, double lambda, int components, double[] errors, Regression model) {}

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new Planned(
        this, grid.linearFamilies(data.predictors().count()), data, folds.merged(MOST_FOLDS));
  }

  private record Planned(TransferBlend blend, List<KernelFamily> families, Dataset raw, Folds folds)
      implements Plan {
    @Override
    public double work() {
      return views()
          * raw.responses().count()
          * PenalizedPath.work(PLS, raw, folds, blend.standards);
    }

    @Override
    public double bytes(int threads) {
      double copies = Double.BYTES * 3.0 * raw.rowCount() * (raw.predictors().count() + 4);
      return copies
          + PenalizedPath.bytes(PLS, raw, blend.standards, threads)
          + 2.0 * views() / PLS.components() * PenalizedPath.keptBytes(PLS, raw, blend.standards);
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      DataCheck.require(raw, ColumnSummary.of(raw, raw.allRows(), compute), blend.fillsGaps, false);
      Preprocessed filled =
          Preprocessed.untouched(raw, new Preprocessing(blend.fillsGaps, List.of(), List.of()))
              .finish(raw.allRows(), compute);
      Dataset data = filled.data();
      int responses = data.responses().count();
      double[] weights = PenalizedPath.weights(data, blend.standards);
      List<List<Candidate>> candidates =
          Stream.<List<Candidate>>generate(ArrayList::new).limit(responses).toList();
      for (KernelFamily family : families) {
        Representation.Learned learned = family.representation().learn(data, compute);
        for (KernelVariant variant : family.variants()) {
          double[] used =
              ((KernelVariant.Linear) variant)
                  .mask(family.representation().spectra(), learned.design().columns());
          View view = new View(learned.features(), learned.metric(), used);
          for (int r = 0; r < responses; r++) {
            for (PenalizedPath path :
                PenalizedPath.all(
                    view, PLS, data.withResponse(r), folds, blend.standards, compute)) {
              candidates.get(r).add(averaged(family.name(variant), path, weights));
            }
          }
          progress.accept(
              (double) candidates.get(0).size() / PenalizedPath.LAMBDAS.size() / views());
        }
      }

      List<Member> members = new ArrayList<>();
      double[][] shares = new double[responses][];
      double[][] predictions = Matrices.copy(data.responses().values());
      for (int r = 0; r < responses; r++) {
        List<Candidate> own = candidates.get(r);
        double[][] errors = Matrices.of(own.size(), i -> own.get(i).errors);
        shares[r] = GreedyWeights.of(errors, Weights.given(weights), compute);
        Vectors.add(
            Arrays.copyOf(Vectors.combine(shares[r], errors), data.rowCount()), predictions[r]);
        for (int i = 0; i < own.size(); i++) {
          if (shares[r][i] > 0) {
            members.add(
                new Member(own.get(i).name, own.get(i).model).placed(r, responses, shares[r][i]));
          }
        }
      }
      Model model = Pipeline.of(filled.done()).then(Member.sum(members, data, new int[0]));
      RowSample sample = RowSample.draw(raw, folds, RowSample.reportedSize(raw, 0));
      return new Fit(
          model,
          Choice.ofBlend(
              described(candidates, shares, weights),
              List.of("A transfer tries only linear candidates.")),
          Optional.empty(),
          sample,
          HeldOut.NONE,
          unused -> predictions,
          SetAside.NONE,
          later -> Diagnosis.of(model, raw, folds, sample, ColumnSummary.withoutGaps(raw), later),
          new Fit.Effort(
              "transfer", (folds.perRepeat() + 1L) * candidates.get(0).size() * responses, null),
          List.of());
    }

    private int views() {
      return families.stream().mapToInt(family -> family.variants().size()).sum();
    }

    private static Candidate averaged(String view, PenalizedPath path, double[] weights) {
      double[] squares = Matrices.transpose(path.meanSquares(weights))[0];
      double[] shares = KernelPaths.shares(squares);
      Linear linear =
          Linear.ofOneResponse(
              Vectors.dot(
                  shares,
                  Vectors.of(shares.length, a -> path.models().get(a).linear().intercepts()[0])),
              Vectors.combine(
                  shares,
                  Matrices.of(
                      shares.length, a -> path.models().get(a).linear().coefficients()[0])));
      return new Candidate(
          view + ", transfer " + Numbers.brief(path.lambda()),
          path.lambda(),
          1
              + IntStream.range(0, shares.length)
                  .reduce((a, b) -> shares[b] > shares[a] ? b : a)
                  .orElseThrow(),
          Vectors.combine(shares, Matrices.of(shares.length, a -> path.errors()[a][0])),
          new Regression(path.models().get(0).features(), linear));
    }

    private static List<Choice.Candidate> described(
        List<List<Candidate>> candidates, double[][] shares, double[] weights) {
      Weights relative = Weights.given(weights);
      return IntStream.range(0, shares[0].length)
          .mapToObj(
              i -> {
                List<Candidate> own = candidates.stream().map(all -> all.get(i)).toList();
                return new Choice.Candidate(
                    own.get(0).name,
                    Vectors.of(own.size(), r -> shares[r][i]),
                    own.stream()
                        .mapToDouble(
                            of ->
                                Math.sqrt(
                                    relative.sumOfSquares(of.errors)
                                        / relative.total()
                                        * Vectors.sum(weights)))
                        .toArray(),
                    own.stream().mapToDouble(Candidate::lambda).toArray(),
                    own.stream().mapToInt(Candidate::components).toArray());
              })
          .toList();
    }
  }
}
