"""Models of classes: their probabilities against the command's, and PplsClassifier in scikit-learn's tools."""
import io
import pickle
import subprocess

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone, is_classifier
from sklearn.datasets import load_wine
from sklearn.model_selection import cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import ppls

X, CODES = load_wine(return_X_y=True, as_frame=True)
NAMES = CODES.map({0: "b", 1: "c 🍷", 2: "a"}).rename("grape")


@pytest.mark.parametrize("spec", [
    {"scale": True, "missing": "MEAN"}, {"basis": {"type": "SPLINE", "size": 6}},
    {"scale": True, "basis": {"type": "GAUSSIAN_KERNEL"}}, {"auto": True, "outerFolds": 2, "missing": "MEAN"}])
def test_probabilities_and_novelty_are_those_of_the_command(servers, tmp_path, spec):
    with ppls.Client(servers) as client:
        model = client.submit(X, {"classify": True, **spec}, y=NAMES.astype("category")).result(120)
    new = X[::9] * 1.05
    new.iloc[0, 0] = np.nan
    model.save(tmp_path / "model.avro")
    new.to_csv(tmp_path / "new.csv", index=False)
    printed = subprocess.run(["./ppls", "predict", tmp_path / "model.avro", tmp_path / "new.csv", "--novelty"],
                             check=True, capture_output=True).stdout
    expected = pd.read_csv(io.BytesIO(printed)).set_axis(new.index)

    assert model.classes == ["a", "b", "c 🍷"] and model.result["classes"]["accuracy"] > 0.9
    pd.testing.assert_frame_equal(model.classify(new), expected.iloc[:, :4], rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(model.novelty(new).novelty, expected.novelty, rtol=1e-9)
    with pytest.raises(ppls.PplsError, match="tells classes apart"):
        model.intervals(new)


@pytest.mark.parametrize("y", [NAMES, CODES.to_numpy() * 7 - 5, CODES > 0, (CODES + 9).astype(str)])
def test_the_classifier_gives_back_the_users_own_labels(servers, y):
    fitted = clone(ppls.PplsClassifier(servers=servers, spec={"scale": True})).fit(X, y)
    restored = pickle.loads(pickle.dumps(fitted))

    assert is_classifier(fitted) and fitted.classes_.tolist() == np.unique(y).tolist()
    assert np.mean(restored.predict(X) == np.asarray(y)) == fitted.score(X, y) > 0.95
    np.testing.assert_allclose(restored.predict_proba(X).sum(1), 1)


def test_cross_validating_a_pipeline(servers):
    pipeline = make_pipeline(StandardScaler(), ppls.PplsClassifier(servers))

    assert np.mean(cross_val_predict(pipeline, X, CODES, cv=2, method="predict_proba").argmax(1) == CODES) > 0.9
    assert cross_val_score(pipeline, X, NAMES, cv=2, scoring="neg_log_loss").min() > -0.4


def test_bad_classes_are_named(servers):
    with pytest.raises(ppls.JobFailed, match="differ only in case"):
        ppls.PplsClassifier(servers).fit(X, NAMES.mask(X.index < 9, "B"))
    with pytest.raises(ppls.PplsError, match="same number"):
        ppls.PplsClassifier(servers).fit(X, np.resize(["7", "07", "8"], len(X)))
