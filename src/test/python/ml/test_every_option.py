"""Every declared option, and every choice of one, gives the same model in every front end.

The cases come from `internal.options.Options`. A new switch or option with choices needs nothing
here, and any other needs a line in SAMPLES.
"""

from collections.abc import Iterator
from typing import Any

import pytest
from front_ends import Declared, FrontEnds

# Each differs from its option's default.
SAMPLES = {
    "featuresCol": "reversed",
    "labelCol": "other",
    "predictionCol": "guess",
    "weightCol": "weight",
    "foldByCol": "batch",
    "timeByCol": "day",
    "classWeights": "0=2.5",
    "offsetCol": "known",
    "censorCol": "relapse",
    "strataCol": "batch",
    "rawPredictionCol": "odds",
    "probabilityCol": "chance",
    "threshold": 0.7,
    "rho": 12.0,
    "rhoRatio": 0.4,
    "noiseSd": 1.5,
    "lambdaValue": 20.0,
    "sqrtLassoMu": 1.5,
    "slopeWeights": [3.0, 2.0, 2.0, 1.0, 1.0, 0.5],
    "slopeQ": 0.4,
    "slopeSpread": 3.0,
    "groupSize": 2,
    "groups": [0, 1, 0, 1, 2, 2],
    "groupWeights": [1.0, 0.25, 2.0],
    "l1Ratio": 0.8,
    "penaltyWeights": [1.0, 0.0, 2.0, 1.0, 0.5, 1.0],
    "polyDegree": 2,
    "tol": 1e-8,
    "maxIter": 50,
    "timeLimit": 600.0,
    "rhos": [18.0, 12.0],
    "rhoRatios": [0.8, 0.6, 0.4],
    "lambdas": [60.0, 20.0, 5.0],
    "repeats": 2,
    "points": 4,
    "minRhoRatio": 0.45,
    "maxNonZeros": 2,
    "numFolds": 4,
    "seed": 7,
    "l1Ratios": [0.3, 0.9],
    "subsamples": 14,
    "columnsPerFit": 2,
    "falseColumns": 3.0,
    "subsampleSeed": 7,
}
COMMON = {
    "featuresCol": "features",
    "labelCol": "label",
    "loss": "squared",
    # The command line's defaults differ from the others'.
    "fitIntercept": True,
    "standardization": True,
}
FOR_LOSS = {
    "logistic": {"labelCol": "class"},
    "multinomial": {"labelCol": "kind"},
    "poisson": {"labelCol": "count"},
    # Even good columns leave most of a partial likelihood's deviance.
    "cox": {"labelCol": "time", "censorCol": "censor", "rhoRatio": 0.96},
}
FOR_SCORE = {"error-rate": "multinomial", "auc": "logistic", "concordance": "cox"}
FOR_CLASSES = {"rawPredictionCol", "probabilityCol", "threshold"}


def values_of(name: str, option: Declared) -> list[Any]:
    if option.type == "Boolean":
        return [not option.default]
    assert option.choices or name in SAMPLES, f"give {name} a value in SAMPLES"
    return option.choices or [SAMPLES[name]]


def setting_for(name: str, value: Any, declared: dict[str, Declared]) -> dict[str, Any]:
    """The other options, beside which this value has a meaning."""
    values, option = dict(COMMON), declared[name]
    child = option
    while child.parent:
        needed = child.parent_choices or values_of(child.parent, declared[child.parent])
        # A parent goes before its child, and outranks COMMON.
        values = {child.parent: None} | values | {child.parent: needed[0]}
        child = declared[child.parent]
    whole = values | {name: value}

    if name in FOR_CLASSES:
        values["loss"] = whole["loss"] = "logistic"
    if name == "score":
        values["loss"] = whole["loss"] = FOR_SCORE.get(value, "squared")
    values |= FOR_LOSS.get(whole["loss"], {})
    if whole.get("penalty") in declared["groups"].parent_choices and "groups" not in whole:
        values["groupSize"] = 3
    if name == "l1Ratios":
        values["penalty"] = "elastic-net"
    if option.scope == "SELECTION":
        values["subsamples"] = 10
    elif name in ("points", "minRhoRatio"):
        values |= {"numFolds": 3, "points": 3, "minRhoRatio": 0.5}
    elif option.scope == "PATH" or name in ("foldByCol", "timeByCol"):
        ratios = [0.99, 0.97, 0.96] if name == "score" else [0.9, 0.7, 0.3]
        values.pop("rhoRatio", None)
        values |= {"numFolds": 3} | ({} if name in ("rhos", "lambdas") else {"rhoRatios": ratios})
    elif option.scope != "TARGET":
        values.setdefault("rhoRatio", 0.75)
    return values


def cases(declared: dict[str, Declared]) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    for name, option in declared.items():
        # Only some front ends take text; test_text.py compares those.
        is_of_text = option.scope == "TEXT" or name == "textCol"
        # These change no point of a fit; test_one_product.py has them.
        is_of_keeping = option.scope == "OUTPUT" or name == "point"
        for value in [] if is_of_text or is_of_keeping else values_of(name, option):
            yield name, value, setting_for(name, value, declared)


@pytest.fixture(scope="module")
def front_ends(spark, tmp_path_factory):
    return FrontEnds(spark, tmp_path_factory.mktemp("options"))


def test_every_option_gives_the_same_model_in_every_front_end(front_ends, subtests):
    others = [
        front_ends.command_line,
        front_ends.spark_ml,
        front_ends.pyspark,
        front_ends.scikit_learn,
    ]
    for name, value, setting in cases(front_ends.declared):
        values = setting | {name: value}
        with subtests.test(f"{name}={value}"):
            if front_ends.declared[name].scope == "SELECTION":
                expected, *selections = front_ends.selections(values)
                assert expected != front_ends.selections(setting)[0]
                assert selections == [pytest.approx(expected)] * len(selections)
                continue
            expected = front_ends.java_api(values)
            assert any(expected)
            for fit in others:
                assert fit(values) == pytest.approx(expected, abs=1e-3), fit.__name__


def test_every_setting_reaches_the_java_api(front_ends, spark):
    """All front ends go through it, so they would agree in ignoring one that did not."""
    fingerprint = spark._jvm.sparksmop.internal.options.Fingerprint.of
    target = spark._jvm.sparksmop.Target.rho(1.0)
    methods = spark._jvm.sparksmop.Settings.defaults().getClass().getMethods()
    getters = {name[4].lower() + name[5:] for m in methods if (name := m.getName())[:4] == "with"}

    def described(values):
        settings = front_ends.choices(values).settings()
        plain = {name: str(getattr(settings, name)()) for name in getters - {"penalty", "progress"}}
        return plain | dict(fingerprint(target, settings))

    for name, value, setting in cases(front_ends.declared):
        option = front_ends.declared[name]
        if option.scope == "SETTINGS" and value != option.default:
            # A group penalty and its groups are refused without each other.
            without = {"penalty": COMMON, "groups": setting | {"groupSize": 3}}.get(name, setting)
            assert described(setting | {name: value}) != described(without), name
