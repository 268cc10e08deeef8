"""PplsRegressor in scikit-learn's tools. With every component, PLS is least squares, which is the reference."""
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone, is_regressor
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import ppls

FULL = {"maxComponents": 3, "validation": {"scheme": "NONE"}}
rng = np.random.default_rng(1)
X = pd.DataFrame(rng.normal(size=(30, 3)) * [1, 3, 9], rng.permutation(30) + 100, ["a", "b", "c"])
Y = pd.DataFrame(X.to_numpy() @ [[9, 1], [-3, 2], [1, 0]] + rng.normal(size=(30, 2)), X.index, ["fat", "water"])


@pytest.mark.parametrize("x, y", [(X, Y.fat), (X, Y), (X.to_numpy(), Y.fat.to_numpy()), (X.to_numpy(), Y.to_numpy()),
                                  (X.to_numpy().tolist(), Y[["fat"]])])
def test_it_predicts_as_least_squares_does_and_survives_a_pickle(servers, x, y):
    fitted = clone(ppls.PplsRegressor(servers=servers, spec=FULL)).fit(x, y)
    expected = LinearRegression().fit(x, y)

    assert fitted.predict(x).shape == expected.predict(x).shape
    np.testing.assert_allclose(pickle.loads(pickle.dumps(fitted)).predict(x), expected.predict(x), atol=1e-8)
    assert fitted.score(x, y) == pytest.approx(expected.score(x, y))
    assert list(getattr(fitted, "feature_names_in_", [])) == list(getattr(expected, "feature_names_in_", []))


@pytest.mark.parametrize("output", ["default", "pandas"])
def test_cross_validating_a_pipeline(servers, output):
    pipeline = make_pipeline(StandardScaler().set_output(transform=output), ppls.PplsRegressor(servers, FULL))

    np.testing.assert_allclose(cross_val_predict(pipeline, X, Y, cv=3),
                               cross_val_predict(LinearRegression(), X, Y, cv=3), atol=1e-8)


def test_a_search_over_specs_in_other_processes(servers):
    search = GridSearchCV(ppls.PplsRegressor(servers), {"spec": [{**FULL, "maxComponents": 1}, FULL]}, cv=2, n_jobs=2)

    assert search.fit(X, Y.fat).best_params_ == {"spec": {"maxComponents": 3, "validation": {"scheme": "NONE"}}}
    assert is_regressor(search.best_estimator_) and search.best_estimator_.model_.responses == ["fat"]


def test_columns_match_by_name_or_else_by_their_place_in_fit(servers):
    x = X.assign(site=pd.Categorical(np.resize([7, 1, 4], 30)))[["site", "a", "b", "c"]]
    y = X.a + 5.0 * (x.site == 4)

    fitted = ppls.PplsRegressor(servers).fit(x, y.sort_index())

    for given in x, x[x.columns[::-1]], x.to_numpy():
        np.testing.assert_allclose(fitted.predict(given), y, atol=1e-7)
    assert fitted.score(x, y.sort_values()) == pytest.approx(1)
    with pytest.raises(ppls.PplsError, match="3 columns, but had 4"):
        fitted.predict(X.to_numpy())
    with pytest.raises(NotFittedError):
        clone(fitted).predict(x)


def test_a_fit_that_times_out_is_cancelled(servers, monkeypatch):
    jobs, submit = [], ppls.Client.submit
    monkeypatch.setattr(ppls.Client, "submit", lambda *given, **named: jobs.append(submit(*given, **named)) or jobs[0])
    gasoline = pd.read_csv("examples/gasoline.csv")
    endless = {"scale": True, "validation": {"repeats": 5000},
               "penalty": {"type": "difference", "lambdas": np.arange(1, 100)}}

    with pytest.raises(TimeoutError, match="was cancelled"):
        ppls.PplsRegressor(servers, endless, timeout=0.1).fit(gasoline.drop(columns="octane"), gasoline.octane)

    with ppls.Client(servers) as client, pytest.raises(ppls.JobFailed, match="CANCELLED"):
        client.result(jobs[0].job_id, 60)


def test_the_package_works_without_scikit_learn_and_pandas():
    program = """
import sys
sys.modules.update(sklearn=None, pandas=None)
from ppls import *
model = read_model("src/test/resources/formats/1/linear.avro")
print(model.predict([model.result["model"]["minimums"]]).shape[0])
from ppls import PplsRegressor
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)

    assert run.stdout == "1\n" and "PplsRegressor needs scikit-learn" in run.stderr
