# Databricks notebook source
# MAGIC %md
# MAGIC # Wide text
# MAGIC Predicts a review's score from its words and pairs of words: far more columns than rows,
# MAGIC nearly all of them 0.
# MAGIC
# MAGIC `docs/databricks.md` says what to install on each kind of compute.

# COMMAND ----------

# MAGIC %md
# MAGIC ## Data
# MAGIC Made-up reviews: filler words of Zipf frequencies, and a few phrases that move the score.
# MAGIC For your own text, read a file or a table with the columns `text` and `label`.

# COMMAND ----------

import tempfile
from pathlib import Path

import numpy as np
import pandas

effects = {
    "superb": 2.0,
    "sturdy": 1.0,
    "good": 1.2,
    "not good": -2.7,
    "broken": -2.0,
    "late": -0.8,
}
phrases = [*effects, "not sure", "not today"]
random = np.random.default_rng(2)


def review():
    said = [phrase for phrase in phrases if random.random() < 0.15]
    filler = [f"w{rank}" for rank in random.zipf(1.2, size=60) % 50_000]
    text = " ".join(random.permutation(said + filler))
    score = 3 + sum(effect * text.count(phrase) for phrase, effect in effects.items())
    return text, score + random.normal(scale=0.5)


file = Path(tempfile.mkdtemp(), "reviews.csv")
pandas.DataFrame([review() for _ in range(1500)], columns=["text", "label"]).to_csv(
    file, index=False
)

# COMMAND ----------

# This file is on the driver. For one in a volume, use:
# spark.read.csv(path, header=True, inferSchema=True, multiLine=True, escape='"')
reviews = spark.createDataFrame(pandas.read_csv(file))
train, test = reviews.randomSplit([0.8, 0.2], seed=3)

# COMMAND ----------

# MAGIC %md
# MAGIC ## Fit a cross-validated path
# MAGIC The executors cut the text into words and pairs of words. The model keeps only the phrases
# MAGIC that it chooses, and takes raw text too.

# COMMAND ----------

from sparksmop.ml import SmopRegression

regression = SmopRegression(textCol="text", ngrams=2, phraseValue="presence")
path = regression.fitPath(train, numFolds=5)
model = path.oneStandardErrorModel
rmse = model.evaluate(test).rootMeanSquaredError
print(f"test RMSE {rmse:.3f}; the noise alone gives 0.5")
display(model.coefficientTable)

# COMMAND ----------

displayHTML(path.report.html)
