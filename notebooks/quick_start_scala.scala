// Databricks notebook source
// MAGIC %md
// MAGIC # spark-smop from Scala
// MAGIC Use compute in dedicated access mode, with the spark-smop jar installed as its library.

// COMMAND ----------

import org.apache.spark.ml.feature.VectorAssembler
import org.apache.spark.sql.functions.{col, randn}

val names = Array("heat", "pressure", "flow", "acid", "stir", "age")
val inputs = names.zipWithIndex.map { case (name, i) => randn(100L * i).as(name) }
val signal = col("heat") * 3 - col("acid") * 2 + col("pressure") * col("flow") * 1.5
val runs = spark.range(0, 200, 1, 2).select(inputs.toSeq: _*).withColumn("label", signal + randn(999) * 0.5)
val data = new VectorAssembler().setInputCols(names).setOutputCol("features").transform(runs)

// COMMAND ----------

// MAGIC %md
// MAGIC Choose among all 84 terms of degree up to 3, by cross-validation.

// COMMAND ----------

import sparksmop.PathSettings
import sparksmop.ml.SmopRegression

val path = new SmopRegression().setPolyDegree(3).fitPath(data, PathSettings.adaptive().withFolds(5, 0))
display(path.points)

// COMMAND ----------

displayHTML(path.reportHtml)

// COMMAND ----------

// MAGIC %md
// MAGIC Or keep only the terms that stand out from the noise, and refit them by least squares.

// COMMAND ----------

val model = new SmopRegression().setPolyDegree(3).setSqrtLasso(true).setRefit(true).fit(data)
println(model.summary)
display(model.coefficientTable)
