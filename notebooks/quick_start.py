# Databricks notebook source
# MAGIC %md
# MAGIC # spark-smop quick start
# MAGIC Finds the few terms that explain a label among hundreds of candidates, with a proof.
# MAGIC
# MAGIC `docs/databricks.md` says what to install on each kind of compute.

# COMMAND ----------

# MAGIC %md
# MAGIC ## Data
# MAGIC 200 runs of a made-up reactor. Its yield depends on three terms, one of them a product.

# COMMAND ----------

import numpy as np
import pandas as pd

random = np.random.default_rng(1)
names = ["heat", "pressure", "flow", "acid", "stir", "age", "salt", "light", "depth", "dose"]
runs = pd.DataFrame(random.normal(size=(200, len(names))), columns=names)
runs["label"] = 10 + 3 * runs.heat - 2 * runs.acid + 1.5 * runs.pressure * runs.flow
runs["label"] += random.normal(scale=0.5, size=len(runs))
data = spark.createDataFrame(runs)

# COMMAND ----------

# MAGIC %md
# MAGIC ## Fit
# MAGIC `polyDegree=3` offers 286 terms, more than there are rows. The path goes from the empty
# MAGIC model to ever closer fits, and stops once the error on held-out rows has turned.

# COMMAND ----------

from pyspark.ml.feature import VectorAssembler

from sparksmop.ml import SmopRegression

assembler = VectorAssembler(inputCols=names, outputCol="features")
path = SmopRegression(polyDegree=3).fitPath(assembler.transform(data), numFolds=5)
print(path.stopReason)
displayHTML(path.report.html)

# COMMAND ----------

# MAGIC %md
# MAGIC `bestModel` predicts best. `oneStandardErrorModel` is nearly as good, with fewer terms.

# COMMAND ----------

model = path.oneStandardErrorModel
print(model.summary)
display(model.coefficientTable)

# COMMAND ----------

# MAGIC %md
# MAGIC ## Predict
# MAGIC The pipeline saves and loads like any other: `pipeline.save("/Volumes/...")`.

# COMMAND ----------

from pyspark.ml import PipelineModel

pipeline = PipelineModel([assembler, model])
display(pipeline.transform(data).select("label", "prediction").limit(10))

# COMMAND ----------

# MAGIC %md
# MAGIC ## Only the terms that stand out from the noise
# MAGIC Validation keeps some small terms that do no harm. `sqrtLasso` is stricter, and needs no
# MAGIC folds. `refit` undoes the shrinkage of the chosen terms.

# COMMAND ----------

strict = SmopRegression(polyDegree=3, sqrtLasso=True, refit=True).fit(assembler.transform(data))
display(strict.coefficientTable)
