package io.ppls.model;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;

/**
 * The sum of several models' predictions. A member's coefficients include its weight in the blend.
 *
 * @param names [member], for people
 * @param trainingRows [row][input]: the rows from which every kernel among the members made its
 *     points, so that they need to be stored only once; empty if there is no kernel
 */
public record Sum(List<String> names, List<Model> members, double[][] trainingRows)
    implements Model {
  public Sum {
    names = List.copyOf(names);
    members = List.copyOf(members);
  }

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.sum(this);
  }

  @Override
  public double[][] predict(double[][] inputs, Compute compute) {
    double[][] sums = members.get(0).predict(Matrices.copy(inputs), compute);
    for (Model member : members.subList(1, members.size())) {
      Matrices.addScaled(1, member.predict(Matrices.copy(inputs), compute), sums);
    }
    return sums;
  }

  @Override
  public Model rescaled(double[] slopes, double[] offsets) {
    double[] shares = Vectors.times(1.0 / members.size(), offsets);
    return new Sum(
        names,
        members.stream().map(member -> member.rescaled(slopes, shares)).toList(),
        trainingRows);
  }

  @Override
  public List<Regression> regressions() {
    return members.stream().flatMap(member -> member.regressions().stream()).toList();
  }
}
