"""The same fits give the same numbers, and each build predicts with the other's model files."""
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from likeness import assert_same_fit, assert_same_predictions
from program import Program

CASES = (
    ("gasoline", "-y octane --smooth --jackknife"),
    ("gasoline", "-y octane --method SIMPLS --scale --preprocess snv,sg:11:2:1 --max-components 8"),
    ("gasoline", "-y octane --method PCR --preprocess msc --loo --max-components 8"),
    ("additive", "-y y --splines --selection ONE_STANDARD_ERROR"),
    ("additive", "-y y --splines --method LEAST_SQUARES --extrapolation LINEAR --lambdas 0.01,1"),
    ("additive", "-y y,line --basis POLYNOMIAL_KERNEL --scale-responses --max-components 8"),
    ("additive", "-y y --basis GAUSSIAN_KERNEL --scale --folds 5 --repeats 2"),
)


def agree(release: Program, today: Program, scratch: Path) -> None:
    def compare(index: int) -> None:
        name, flags = CASES[index]
        data, case = release.home / f"examples/{name}.csv", f"{name} {flags}"
        old, new = scratch / f"released-{index}.avro", scratch / f"today-{index}.avro"
        assert_same_fit(release.json("fit", data, *flags.split(), "-o", old),
                        today.json("fit", data, *flags.split(), "-o", new), case)
        for model in (old, new):
            assert_same_predictions(release.run("predict", model, data), today.run("predict", model, data),
                                    f"{case}: predictions of {model.name}")

    # The first fit makes each launcher's class archive, which need not be made twice.
    compare(0)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(compare, range(1, len(CASES))))
    print(f"{len(CASES)} fits agree, and their model files predict the same in both builds.")
