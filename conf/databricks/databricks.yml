# Builds the jar, uploads it and defines two jobs: `fit` for a cross-validated path, and `solve` for
# one rho. See docs/databricks.md.
bundle:
  name: spark-smop

variables:
  volume:
    description: A Unity Catalog volume for the jar, such as /Volumes/main/default/smop
  node_type:
    description: A node type of the workspace's cloud
  workers:
    description: The number of workers; docs/cluster.md has the sizing rule
    default: 2
  runtime:
    description: A runtime with Spark 4
    default: 17.3.x-scala2.13

workspace:
  # In development mode, the Databricks CLI refuses a path without the user's name.
  artifact_path: ${var.volume}/${workspace.current_user.short_name}/${bundle.name}/${bundle.target}

artifacts:
  spark_smop:
    type: jar
    path: .
    build: mvn -B -q -f ../../pom.xml -DskipTests package && mkdir -p target && cp ../../target/spark-smop.jar target/
    files:
      - source: target/spark-smop.jar

resources:
  jobs:
    fit:
      name: spark-smop fit
      max_concurrent_runs: 1
      parameters:
        - name: input
          default: ${var.volume}/train.csv
        - name: label
          default: label
        - name: output
          default: ${var.volume}/result
        # A catalog table for the coefficients, or empty for none.
        - name: table
          default: ""
      tasks:
        - task_key: fit
          # Bad input would only fail again.
          max_retries: 0
          spark_jar_task:
            main_class_name: sparksmop.Main
            parameters:
              - path
              - --folds=5
              - --intercept
              - --standardize
              - --input={{job.parameters.input}}
              - --label={{job.parameters.label}}
              - --output={{job.parameters.output}}
              - --output-table={{job.parameters.table}}
              - --overwrite
          libraries:
            - jar: target/spark-smop.jar
          new_cluster: &cluster
            spark_version: ${var.runtime}
            node_type_id: ${var.node_type}
            # A fixed size: the part of the matrix on a worker that leaves must be computed again.
            num_workers: ${var.workers}
            # Dedicated access mode, which RDDs need.
            data_security_mode: SINGLE_USER
            # Photon speeds up SQL, not RDDs.
            runtime_engine: STANDARD
            # The session exists before the jar starts, so conf/defaults.conf does not apply.
            spark_conf:
              spark.broadcast.compress: "false"
              spark.task.maxDirectResultSize: 32m
              spark.driver.extraJavaOptions: --add-modules=jdk.incubator.vector
              spark.executor.extraJavaOptions: --add-modules=jdk.incubator.vector

    solve:
      name: spark-smop solve
      max_concurrent_runs: 1
      parameters:
        - name: input
          default: ${var.volume}/train.svm
        - name: output
          default: ${var.volume}/result
        - name: rho_ratio
          default: "0.1"
      tasks:
        - task_key: solve
          # Bad input and an infeasible rho would only fail again.
          max_retries: 0
          spark_jar_task:
            main_class_name: sparksmop.Main
            parameters:
              - solve
              - --input={{job.parameters.input}}
              - --output={{job.parameters.output}}
              - --rho-ratio={{job.parameters.rho_ratio}}
              - --overwrite
          libraries:
            - jar: target/spark-smop.jar
          new_cluster: *cluster

targets:
  dev:
    mode: development
    default: true
