# Databricks notebook source
# MAGIC %md
# MAGIC # Wide text
# MAGIC Predicts a review's score from its words and pairs of words: far more columns than rows,
# MAGIC nearly all of them 0.
# MAGIC
# MAGIC Use compute in dedicated access mode, with the spark-smop jar and wheel installed as its
# MAGIC libraries (see `docs/python.md`).

# COMMAND ----------

# MAGIC %md
# MAGIC ## Data
# MAGIC Made-up reviews: filler words of Zipf frequencies, and a few phrases that move the score.
# MAGIC For your own text, replace `reviews` by a table with the columns `text` and `label`.

# COMMAND ----------

import numpy as np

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


reviews = spark.createDataFrame([review() for _ in range(1500)], "text string, label double")
train, test = reviews.randomSplit([0.8, 0.2], seed=3)

# COMMAND ----------

from pyspark.ml import Pipeline
from pyspark.ml.feature import CountVectorizer, NGram, SQLTransformer, Tokenizer

counting = Pipeline(
    stages=[
        Tokenizer(inputCol="text", outputCol="words"),
        NGram(n=2, inputCol="words", outputCol="pairs"),
        SQLTransformer(statement="SELECT label, concat(words, pairs) AS terms FROM __THIS__"),
        CountVectorizer(inputCol="terms", outputCol="features", binary=True, vocabSize=1 << 24),
    ]
).fit(train)
vocabulary = counting.stages[-1]

# COMMAND ----------

# MAGIC %md
# MAGIC ## Fit a cross-validated path
# MAGIC Standardising is off: it would make a word seen once as cheap to use as a common one.

# COMMAND ----------

from sparksmop.ml import SmopRegression

regression = SmopRegression(standardization=False).setFeatureNames(vocabulary)
path = regression.fitPath(counting.transform(train), numFolds=5)
model = path.oneStandardErrorModel
rmse = model.evaluate(counting.transform(test)).rootMeanSquaredError
print(f"test RMSE {rmse:.3f}; the noise alone gives 0.5")
display(model.coefficientTable)

# COMMAND ----------

displayHTML(path.report.html)
