"""What a job makes of y, indexes, Categoricals and large whole numbers."""
import uuid

import numpy as np
import pandas as pd
import pytest

import ppls

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
X = pd.DataFrame(np.random.default_rng(1).normal(size=(24, 3)), [f"S{i}" for i in range(24)], ["x", "y", "z"])
TARGET = (X @ [1, 2, -3]).rename("t")
EFFECTS = np.resize([0.0, 5, -2], 24)


@pytest.fixture(scope="module")
def client(servers):
    with ppls.Client(servers) as connected:
        yield connected


def assert_exact(model, data, expected):
    np.testing.assert_allclose(model.predict(data)[:, 0], expected, atol=1e-7)


@pytest.mark.parametrize("data, y, responses", [
    (X, TARGET.to_numpy(), ["y_"]),
    (X, TARGET.rename(None), ["y_"]),
    (X.set_axis(["y1", "y1_", "z"], axis=1), np.c_[TARGET, X.z], ["y1__", "y2"]),
    (X.set_axis([0, 1, 2], axis=1), TARGET.to_frame(0), ["0_"]),
])
def test_a_predictor_with_the_name_that_y_would_get_stays(client, data, y, responses):
    with pytest.warns(UserWarning, match="stays a predictor"):
        model = client.submit(data, {}, y=y).result(60)

    assert (model.responses, len(model.predictors)) == (responses, 3)
    assert_exact(model, data, TARGET)


def test_y_may_be_a_column_of_the_data_or_take_its_name_from_the_spec(client):
    jobs = [client.submit(X.assign(t=TARGET), {}, y=TARGET[::-1]),
            client.submit(X, {"responses": ["t"]}, y=TARGET.to_numpy())]

    for model in (job.result(60) for job in jobs):
        assert (model.predictors, model.responses) == (["x", "y", "z"], ["t"])


@pytest.mark.parametrize("data, y", [
    (X, TARGET.sort_values()),
    (X, TARGET.sort_values().to_frame()),
    (X, {"t": TARGET.sort_values(), "u": X.x.sort_values()}),
    (X[5:], TARGET),
    (pd.concat([X, X]), TARGET[::-1]),
    (pd.concat([X, X]), pd.concat([TARGET, TARGET])),
    ({"x": X.x, "y": X.y[::-1], "z": X.z.sort_values()}, TARGET[::-1]),
])
def test_rows_pair_by_their_index(client, data, y):
    assert_exact(client.submit(data, {}, y=y).result(60), X, TARGET)


def test_an_index_that_only_counts_pairs_by_position_and_says_so(client):
    with pytest.warns(UserWarning, match="paired by position"):
        job = client.submit(X, {}, y=TARGET.reset_index(drop=True))

    assert_exact(job.result(60), X, TARGET)


@pytest.mark.parametrize("data, spec, y, words", [
    (X, {}, TARGET.rename("y"), "each have a column 'y'"),
    (X, {"responses": ["y"]}, TARGET.to_numpy(), "each have a column 'y'"),
    (X, {"responses": ["x"]}, TARGET, "Leave spec.responses out"),
    (X, {}, TARGET[1:], "lacks 1 of the data's labels, first 'S0'"),
    (X, {}, TARGET.add_prefix("other "), "lacks 24 of"),
    (X.reset_index(drop=True), {}, TARGET.set_axis(range(1, 25)), "lacks 1 of"),
    (pd.concat([X, X]), {}, pd.concat([TARGET, TARGET[::-1]]), "repeats a label"),
    (X, {}, {"t": TARGET.to_numpy()[1:]}, "one length"),
    (X, {}, [[1, 2], [3]], "y is not a column"),
    (X, {}, TARGET.round().astype("category"), "is a Categorical"),
    (X.assign(t=pd.Categorical(EFFECTS)), {"responses": ["t"]}, None, "is a Categorical"),
])
def test_a_y_with_two_readings_is_refused(client, data, spec, y, words):
    with pytest.raises(ppls.PplsError, match=words):
        client.submit(data, spec, y=y)


@pytest.mark.parametrize("levels", [["north", "süd", "🌍"], [10, 2, 7], [2 ** 60, 2 ** 60 + 1, 2 ** 60 + 2]])
def test_a_categorical_is_a_category(client, levels):
    plain = X.assign(site=np.resize(levels, 24))
    model = client.submit(plain.astype({"site": "category"}), {}, y=TARGET + EFFECTS).result(60)
    # Other codes for the same levels, and a gap, beside which pandas makes floats of whole numbers.
    recoded = plain.assign(site=pd.Categorical([None, *plain.site[1:]], levels[::-1]))

    assert sorted(model.coefficients().index[4:]) == sorted(f"site={level}" for level in levels)
    assert_exact(model, plain, TARGET + EFFECTS)
    assert_exact(model, recoded, [np.nan, *(TARGET + EFFECTS)[1:]])


@pytest.mark.parametrize("spec, expected", [
    ({"categories": ["Site"]}, ["site", "lot"]),
    ({"exclude": ["si*"]}, ["lot"]),
    ({"predictors": ["x:site"]}, ["site"]),
    ({"predictors": ["x", "lot"]}, ["lot"]),
    ({"validation": {"scheme": "COLUMN", "column": "lot"}}, ["site"]),
])
def test_a_categorical_keeps_the_role_that_the_spec_gives_it(client, spec, expected):
    data = X.assign(site=pd.Categorical(np.resize(["a", "b", "c"], 24)), lot=pd.Categorical(np.arange(24) // 6))

    model = client.submit(data, spec, y=TARGET).result(60)

    assert [category["name"] for category in model.result["model"]["categories"]] == expected
    assert set(model.predictors) <= set(X)


def test_plain_text_that_looks_like_levels_is_not_left_out_in_silence(client):
    with pytest.warns(UserWarning, match="'site' holds text"):
        client.submit(X.assign(site=np.resize(["a", "b"], 24)), {}, y=TARGET).result(60)


@pytest.mark.parametrize("first, kind", [(2 ** 53, "int64"), (-2 ** 62, "Int64"), (2 ** 63, "uint64"), (10 ** 30, "O")])
def test_large_whole_numbers_stay_apart_as_levels_and_groups(client, first, kind):
    data = X.assign(site=pd.array([first + i % 3 for i in range(24)], kind),
                    lot=pd.array([first + i // 6 for i in range(24)], kind))

    model = client.submit(data, {"categories": ["site"], "validation": {"scheme": "COLUMN", "column": "lot"}},
                          y=TARGET + EFFECTS).result(60)

    assert set(model.result["model"]["categories"][0]["levels"]) == {str(first + i) for i in range(3)}
    assert model.result["validation"]["folds"] == 4
    assert_exact(model, data, TARGET + EFFECTS)


def test_an_id_with_emoji_is_counted_as_the_worker_counts_it(client):
    longest = f"{uuid.uuid4()}-{'🌾' * 109}"

    assert client.submit(X, {}, y=TARGET, job_id=longest).result(60).result["jobId"] == longest
    assert client.result(longest, 60).responses == ["t"] and client.status(longest).state == "SUCCEEDED"
    with pytest.raises(ppls.PplsError, match="256 characters"):
        client.submit(X, {}, y=TARGET, job_id=longest + "!")
