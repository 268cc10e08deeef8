"""Every kind of model predicts what Java's does. Run from the top of a checkout, with the package installed."""
import io
import pickle
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ppls

GAP = "-x 900:1200,1300:1700"
CASES = [
    ("spectra", "--smooth --missing MEAN --categories site"),
    ("spectra", f"{GAP} --preprocess snv,sg:11:2:1,msc"),
    ("spectra", f"{GAP},heat --preprocess absorbance,emsc:3,detrend"),
    ("spectra", "--preprocess als --max-components 5"),
    ("spectra", "--smooth --basis GAUSSIAN_KERNEL --lambdas 100 --gamma 5"),
    ("spectra", f"{GAP},heat --auto --outer-folds 0 --folds 4 --categories site"),
    ("spectra", "--auto --linear-only --preprocess snv --outer-folds 2 --folds 3"),
    ("table", "--splines --categories site"),
    ("table", "--splines --extrapolation DECAY --degree 2 --basis-size 7"),
    ("table", "--splines --extrapolation LINEAR --knots QUANTILES --method LEAST_SQUARES"),
    ("table", "--splines --extrapolation DECAY --knots QUANTILES --degree 0"),
    ("table", "--basis POLYNOMIAL_KERNEL --scale --categories site"),
    ("table", "--auto --outer-folds 2 --folds 4 --missing MEAN --categories site"),
    ("steps", "--auto --outer-folds 0 --folds 4 --categories site"),
    ("steps", "--auto --outer-folds 0 --folds 4 --missing MEAN --preprocess snv,sg:3:1:0,emsc:1,detrend:1"),
]


def command(*words):
    return subprocess.run(["./ppls", *map(str, words)], check=True, capture_output=True, text=True).stdout


def table(text, **options):
    return pd.read_csv(io.StringIO(text), float_precision="round_trip", skip_blank_lines=False, **options)


def assert_same_tables(path, new, new_file, level=0.8):
    """Compares a model's intervals, novelty and coefficients with the commands', and returns their predictions."""
    model = ppls.read_model(path)
    has_intervals = model.result["model"].get("intervals") or model.result["diagnostics"]["heldOut"]
    expected = table(command("predict", path, new_file, "--novelty", *(["--interval", level] if has_intervals else [])))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        novelty = model.novelty(new)
        # The ALS baseline is ill-conditioned: the last bits of its smoothness alone move novelty by 1e-9.
        has_als = any(step["type"] == "ALS_BASELINE" for step in model.result["model"]["preprocessing"])
        np.testing.assert_allclose(novelty.novelty, expected.novelty, rtol=1e-7 if has_als else 1e-9)
        assert novelty.outside_model.tolist() == expected.outside_model.astype("boolean").tolist()
        if has_intervals:
            bounds = expected.loc[:, model.responses[0]:].iloc[:, :-2].set_axis(new.index)
            pd.testing.assert_frame_equal(model.intervals(new, level), bounds, rtol=1e-9, atol=1e-9)
        else:
            with pytest.raises(ppls.PplsError, match="held-out rows"):
                model.intervals(new)
        try:
            coefficients = table(command("export", path, "coefficients"), dtype={"predictor": str})
        except subprocess.CalledProcessError as refusal:
            assert "has no coefficients" in refusal.stderr
            with pytest.raises(ppls.PplsError, match="has no coefficients"):
                model.coefficients()
        else:
            pd.testing.assert_frame_equal(model.coefficients().reset_index(), coefficients, check_exact=True)
        np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).predict(new), model.predict(new))
    return expected


def tables(kind):
    """Rows to fit, and others: wider in range, with a gap, an unseen level and a missing one."""
    if kind == "spectra":
        frame = pd.read_csv("examples/gasoline.csv").rename(columns={"octane": "y"})
        frame.iloc[:, :401] += 0.2
        frame = frame.assign(heat=np.sin(np.arange(60)))
    else:
        frame = pd.read_csv("examples/additive.csv").assign(fixed=2.5)
        frame.iloc[150:, :5] = 1.4 * frame.iloc[150:, :5] - 0.2
        frame.loc[190:, "fixed"] = 2.505
    if kind == "steps":
        frame["y"] = (frame.iloc[:, :5] > frame.iloc[:, :5].median()).sum(axis=1) % 4 + 0.1 * frame.y
    frame = frame.assign(z=frame.y ** 2 / frame.y.abs().max(), site=np.resize(["north", "07", "south"], len(frame)))
    known, new = frame[:3 * len(frame) // 4], frame[3 * len(frame) // 4:].copy()
    new.iloc[0, 2] = np.nan
    new.iloc[1:4, -1] = ["west", None, "7.0"]
    return known, new


@pytest.mark.parametrize("kind, flags", CASES)
def test_predictions_equal_javas(kind, flags, tmp_path):
    known, new = tables(kind)
    known.drop(columns=[] if "site" in flags else "site").to_csv(tmp_path / "known.csv", index=False)
    new.to_csv(tmp_path / "new.csv", index=False)
    command("fit", tmp_path / "known.csv", "-y", "y,z", *flags.split(), "-o", tmp_path / "model")
    expected = assert_same_tables(tmp_path / "model", new, tmp_path / "new.csv")

    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        actual = ppls.read_model(tmp_path / "model").predict(new[new.columns[::-1]])

    np.testing.assert_allclose(actual, expected[["y", "z"]], rtol=1e-9, atol=1e-9)
    assert np.isnan(actual[0, 0]) == ("MEAN" not in flags) and np.isfinite(actual[3:]).all()
    newly_negative = sum(known[name].min() >= 0 > expected[name].min() for name in ("y", "z"))
    assert len(warned) == ("site" in flags) + newly_negative
    if kind == "steps":
        assert "rank" in [stage["name"] for stage in ppls.read_model(tmp_path / "model").result["model"]["stages"]]


@pytest.mark.parametrize("has_field", [True, False])
def test_a_response_that_was_never_negative_warns_when_predicted_so(has_field, tmp_path):
    x = np.arange(20.0)
    pd.DataFrame({"x": x, "y": x + x % 2, "z": x - 5}).to_csv(tmp_path / "known.csv", index=False)
    command("fit", tmp_path / "known.csv", "-y", "y,z", "-o", tmp_path / "model")
    model = ppls.read_model(tmp_path / "model")
    if not has_field:
        del model.result["model"]["responseMinimums"]

    with pytest.warns(UserWarning, match="'y' was never negative .* in 1 of 3 rows") as warned:
        model.predict(np.array([[-3.0], [2.0], [np.nan]]))

    assert len(warned) == 1


def test_intervals_follow_the_level_and_the_groups_and_a_correction(tmp_path):
    rng = np.random.default_rng(4)
    frame = pd.DataFrame(rng.uniform(size=(400, 3)), columns=["a", "b", "c"]).assign(batch=np.arange(400) % 8)
    frame["y"] = 20 * frame.a + 3 * frame.a * rng.normal(size=400)
    frame["z"] = frame.b + rng.normal(size=8)[frame.batch]
    frame[:360].to_csv(tmp_path / "known.csv", index=False)
    new = frame[360:].assign(y=1.1 * frame.y + 1)
    new.to_csv(tmp_path / "new.csv", index=False)
    command("fit", tmp_path / "known.csv", "-y", "y,z", "--group-column", "batch", "-o", tmp_path / "model")
    command("correct", tmp_path / "model", tmp_path / "new.csv", "-o", tmp_path / "corrected")
    model = ppls.read_model(tmp_path / "model")

    assert model.result["model"]["intervals"]["byLevel"][0]["predictions"]
    for name in "model", "corrected":
        assert_same_tables(tmp_path / name, new, tmp_path / "new.csv")
    with pytest.warns(UserWarning, match="too few groups"):
        model.intervals(new, 0.99)
    for level, words in (0.9999, "enough for a level of 0.9972"), (90, "between 0 and 1"):
        with pytest.raises(ppls.PplsError, match=words):
            model.intervals(new, level)


def test_large_whole_numbers_are_the_levels_that_java_read(tmp_path):
    frame = pd.DataFrame({"x": np.sin(np.arange(12)), "lot": 2 ** 60 + np.arange(12) % 3})
    frame = frame.assign(y=frame.x + np.arange(12) % 3, day=2 ** 60 + np.arange(12) // 3)
    frame.to_csv(tmp_path / "known.csv", index=False)
    command("fit", tmp_path / "known.csv", "-y", "y", "--categories", "lot", "--fold-column", "day",
            "-o", tmp_path / "model")
    model = ppls.read_model(tmp_path / "model")

    assert model.result["validation"]["folds"] == 4
    for data in frame, [[x, lot] for x, lot in zip(frame.x, frame.lot)]:
        np.testing.assert_allclose(model.predict(data)[:, 0], frame.y, atol=1e-9)


AXIS = 900.25 + 1.93 * np.arange(80)
GRIDS = {
    "rounded": (np.rint(AXIS), "but for rounding"),
    "shifted and reversed": (AXIS[::-1] + 0.6, "interpolated"),
    "finer": (np.arange(895, 1060, 0.7), "interpolated"),
    "coarser": (np.linspace(899, 1054, 30), "coarser"),
    "thinned": (np.delete(AXIS + 0.6, range(10, 20, 2)), "steps are uneven"),
}


def spectra(axis, prefix="", rows=5):
    bands = np.random.default_rng(1).uniform(size=(rows, 3))
    values = bands @ np.exp(-((axis - np.array([[920], [960], [1030]])) / 12) ** 2)
    return pd.DataFrame(values, columns=[f"{prefix}{x:.2f}" for x in axis]).assign(heat=bands[:, 1], y=bands[:, 0])


@pytest.fixture(scope="module")
def on_axis(tmp_path_factory):
    folder = tmp_path_factory.mktemp("axis")
    spectra(AXIS, "nm", 30).to_csv(folder / "known.csv", index=False)
    command("fit", folder / "known.csv", "-y", "y", "-x", "900:960,990:1060,heat", "-o", folder / "model")
    return folder / "model"


@pytest.mark.parametrize("grid", GRIDS)
def test_another_grid_gives_javas_predictions_and_warning(grid, on_axis, tmp_path):
    axis, words = GRIDS[grid]
    # Rounding changes the names, but not where the values were measured.
    new = spectra(AXIS if grid == "rounded" else axis).set_axis(spectra(axis).columns, axis="columns")
    new.to_csv(tmp_path / "new.csv", index=False)
    java = subprocess.run(["./ppls", "predict", on_axis, tmp_path / "new.csv"], capture_output=True, text=True)

    with pytest.warns(UserWarning, match=words) as warned:
        actual = ppls.read_model(on_axis).predict(new)

    np.testing.assert_allclose(actual, pd.read_csv(io.StringIO(java.stdout))[["y"]], rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(actual[:, 0], new.y, atol=0.01)
    assert len(warned) == 1 and str(warned[0].message) in java.stderr


@pytest.mark.parametrize("axis, words", [
    (AXIS + 1.1, "Nothing is extrapolated"),
    (np.delete(AXIS + 0.6, 15), "there is a hole"),
    (np.delete(AXIS, range(10, 20, 2)), "on the model's grid otherwise"),
])
def test_a_short_or_broken_axis_is_refused(axis, words, on_axis):
    with pytest.raises(ppls.PplsError, match=words):
        ppls.read_model(on_axis).predict(spectra(axis))


@pytest.mark.parametrize("file", sorted(Path("src/test/resources/formats/3").glob("*.avro")), ids=str)
def test_every_kind_of_format_3_gives_its_stored_predictions(file):
    model, rows = ppls.read_model(file), pd.read_csv(file.with_name("rows.csv"))
    stored = pd.read_csv(file.with_suffix(".csv"))
    expected = stored.filter(like="kind_p_") if file.stem.startswith("classes") else stored[model.responses]

    np.testing.assert_allclose(model.predict(rows), expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", ["linear", "spline", "kernel"])
def test_format_1_predicts_and_can_be_saved_again(name, tmp_path):
    model = ppls.read_model(Path("src/test/resources/formats/1", f"{name}.avro"))
    stored = model.result["model"]
    rows = np.random.default_rng(1).uniform(stored["minimums"], stored["maximums"], (5, len(model.predictors)))
    pd.DataFrame(rows, columns=model.predictors).to_csv(tmp_path / "new.csv", index=False)
    model.save(tmp_path / "copy")

    expected = assert_same_tables(tmp_path / "copy", pd.DataFrame(rows, columns=model.predictors), tmp_path / "new.csv")

    np.testing.assert_allclose(model.predict(rows), expected[model.responses], rtol=1e-9, atol=1e-9)


LINEAR = {"name": "linear", "numbers": {"intercepts": [[1.0]], "coefficients": [[2.0, -1.0]]}, "texts": {}}


def staged(folder, *stages):
    """The file of a model of the additive example's five predictors, with other stages."""
    command("fit", "examples/additive.csv", "-y", "y", "-o", folder / "model")
    model = ppls.read_model(folder / "model")
    model.result["model"]["stages"] = list(stages)
    model.save(folder / "model")
    return folder / "model"


def stage(name, **numbers):
    return {"name": name, "numbers": numbers, "texts": {}}


def test_stages_in_an_order_that_no_fit_gives(tmp_path):
    whole = {"first": [[0]], "count": [[5]]}
    path = staged(tmp_path, stage("ALS_BASELINE", **whole, smoothness=[[10]], asymmetry=[[0.1]]),
                  stage("MSC", **whole, reference=[[1, 3, 2, 5, 4]]), stage("select", columns=[[3, 1]]),
                  {"name": "sum", "numbers": {}, "texts": {"members": ["plain", "kernel"]}}, LINEAR,
                  stage("kernel", degree=[[2]], center=[[1, 0]], scales=[[2, 3]], factor=[[1], [0.5, 2]],
                        points=[[1, 2], [0, 1]]), LINEAR)

    expected = pd.read_csv(io.StringIO(command("predict", path, "examples/additive.csv")))

    np.testing.assert_allclose(ppls.read_model(path).predict(pd.read_csv("examples/additive.csv")), expected[["y"]],
                               rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("stages, words", [
    ([stage("forest"), LINEAR], "stage 'forest'"),
    ([stage("select", columns=[[0, 1]], signs=[[1, -1]]), LINEAR], "has 'signs'"),
    ([stage("select", columns=[[0, 1]])], "damaged"),
])
def test_stages_that_it_does_not_know_are_refused(stages, words, tmp_path):
    with pytest.raises(ppls.PplsError, match=words):
        ppls.read_model(staged(tmp_path, *stages)).predict(np.ones((2, 5)))


def test_a_wrong_file_or_table_gets_one_line():
    with pytest.raises(ppls.PplsError, match="not a model file"):
        ppls.read_model("README.md")
    model = ppls.read_model("src/test/resources/formats/1/linear.avro")
    with pytest.raises(ppls.PplsError, match="lacks 1 of"):
        model.predict({name: [1.0] for name in model.predictors[1:]})
    with pytest.raises(ppls.PplsError, match=f"{len(model.predictors)} columns"):
        model.predict([1.0, 2.0])


def test_both_languages_refuse_a_damaged_file_that_either_wrote(tmp_path):
    command("fit", "examples/additive.csv", "-y", "y", "-o", tmp_path / "java")
    ppls.read_model(tmp_path / "java").save(tmp_path / "python")
    for name in "java", "python":
        command("export", tmp_path / name, "coefficients")
        first = np.float64(ppls.read_model(tmp_path / name).result["model"]["coefficients"][0][0])
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes().replace(first.tobytes(), (2 * first).tobytes()))

        with pytest.raises(ppls.PplsError, match="checksum does not match"):
            ppls.read_model(tmp_path / name)
        with pytest.raises(subprocess.CalledProcessError):
            command("export", tmp_path / name, "coefficients")
