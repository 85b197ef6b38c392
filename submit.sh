#!/usr/bin/env bash
# ./submit.sh [SPARK-SUBMIT OPTIONS --] COMMAND OPTIONS
#
# Builds the jar when it is missing or stale, and runs it with the spark-submit of $SPARK_HOME or
# the PATH. With neither, it runs Spark from the Maven dependencies. Written for bash 3.2 and up.
#
# The Python package's `sparksmop` command is this script too, with the wheel's jar in $SMOP_JAR.
set -eo pipefail
unset CDPATH

# The rest is for the JVM's own needs and for the file cache, which holds shuffled blocks.
readonly HEAP_PERCENT=60

fail() {
  echo "error: $2" >&2
  exit "$1"
}

# The folder that holds a file, after any symbolic links.
folder_of() (
  file=$1
  while cd -P "$(dirname "$file")" && file=./$(basename "$file") && [ -L "$file" ]; do
    file=$(readlink "$file")
  done
  pwd
)

# Sets spark_options and arguments.
split_arguments() {
  spark_options=()
  case $1 in
    '' | -h | --help | -V | --version | [!-]*) ;;
    *)
      while [ $# -gt 0 ] && [ "$1" != -- ]; do
        spark_options+=("$1")
        shift
      done
      [ $# -gt 0 ] || fail 2 "put -- between spark-submit's options and the command"
      shift
      ;;
  esac
  arguments=("$@")
}

# Sets spark_submit and spark_home, to nothing where Spark is not installed.
find_spark() {
  spark_home=${SPARK_HOME:-}
  if [ -n "$spark_home" ]; then
    spark_submit=$spark_home/bin/spark-submit
    [ -x "$spark_submit" ] || fail 2 "SPARK_HOME is set, but there is no $spark_submit"
  elif spark_submit=$(command -v spark-submit); then
    spark_home=$(folder_of "$spark_submit")/..
  fi
}

# The master that spark-submit will choose, as far as that can be told from here.
find_master() {
  local previous='' option master='' configured=''
  local file=${SPARK_CONF_DIR:-$spark_home/conf}/spark-defaults.conf
  for option in "${spark_options[@]}"; do
    case $previous=$option in
      --master=* | *=--master=*) master=${option#--master=} ;;
      *=spark.master=*) configured=${option#*spark.master=} ;;
      --properties-file=* | *=--properties-file=*) file=${option#--properties-file=} ;;
    esac
    previous=$option
  done
  if [ -z "$configured" ] && [ -r "$file" ]; then
    configured=$(sed -n 's/^ *spark\.master[[:space:]=:][[:space:]=]*//p' "$file" | tail -n 1)
  fi
  echo "${master:-${configured:-${MASTER:-local[*]}}}"
}

# Runs a function while no other submit.sh does. The lock ends with the process, however it ends.
exclusively() {
  mkdir -p "$target" 2> /dev/null || true
  if [ ! -w "$target" ]; then
    "$@"
    return
  fi
  {
    if command -v flock > /dev/null; then
      flock 9
    else
      perl -e 'open(my $lock, ">&=", 9) or die; flock($lock, 2) or die'
    fi
    "$@"
  } 9> "$target/submit.lock"
}

is_stale() {
  [ ! -f "$jar" ] || [ ! -f "$target/spark.classpath" ] || [ -e "$target/submit.building" ] ||
    [ -n "$(cd "$root" && find pom.xml conf/defaults.conf conf/local.conf conf/log4j2.properties \
      src/main -name python -prune -o ! -path src/main -newer "$jar" -print)" ]
}

build_if_stale() {
  is_stale || return 0
  command -v mvn > /dev/null || fail 1 "Maven (mvn) is needed to build $jar"
  echo "building $jar" >&2
  touch "$target/submit.building"
  # A job that is running keeps the old file; Maven would rewrite it in place.
  rm -f "$jar"
  (cd "$root" && mvn -B -q "${profile[@]}" -Dmaven.test.skip=true package < /dev/null >&2) ||
    fail 1 "the build failed"
  rm "$target/submit.building"
}

# Sets launch to the JVM command for these spark-submit arguments. Spark's own launcher makes it,
# so that --driver-memory and the like mean what they always do.
make_launch() {
  local word
  launch=()
  while IFS= read -r -d '' word; do
    launch+=("${word#$'\n'}")
  done < <(
    SPARK_HOME=$target/spark-home SPARK_SCALA_VERSION=2.13 SPARK_DIST_CLASSPATH=$classpath \
      "$java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx64m \
      -cp "$(tr : '\n' <<< "$classpath" | grep /spark-launcher_)" \
      org.apache.spark.launcher.Main org.apache.spark.deploy.SparkSubmit "$@"
  )
  [ ${#launch[@]} -gt 1 ] || fail 2 "spark-submit refused its options"
  # The first word is whatever the JVM printed ahead of the command.
  launch=("${launch[@]:1}")
}

# Stores the classes that a solve loads in a form that the JVM maps at once.
archive_classes_if_missing() {
  [ ! -e "$archive" ] && [ -w "$target" ] || return 0
  echo "preparing a class archive for quicker starts (once)" >&2
  rm -rf "$target"/classes-*.jsa "$target/rehearsal"
  make_launch --master 'local[2]' --class sparksmop.Main "$jar" solve --poly-degree 2 --intercept \
    --input "$root/examples/kiln.csv" --label strength --rho-ratio 0.5 --output "$target/rehearsal"
  "${launch[0]}" "-XX:ArchiveClassesAtExit=$archive.part" "${launch[@]:1}" \
    < /dev/null > "$target/rehearsal.log" 2>&1 || true
  # Where this JVM cannot, an empty archive stops us from trying at every start.
  mv "$archive.part" "$archive" 2> /dev/null || touch "$archive"
}

# Becomes the command. The JVM has no switch for its warning about the vector module, which it
# prints as it starts, so that one line is taken out of standard error.
start() {
  exec "$@" 2> >(
    # The filter ends with the JVM's output, so that a signal loses none of it.
    trap '' HUP INT TERM
    while IFS= read -r line; do
      [[ $line != 'WARNING: Using incubator modules'* ]] || exec cat >&2
      printf '%s\n' "$line" >&2
    done
    printf %s "$line" >&2
  )
}

run_from_maven() {
  classpath=$(cat "$target/spark.classpath")
  mkdir -p "$target/spark-home/jars"
  touch "$target/spark-home/RELEASE" 2> /dev/null || true
  archive=$target/classes-$(cksum <<< "$java_version$classpath" | tr ' ' -).jsa
  exclusively archive_classes_if_missing

  make_launch "${spark_options[@]}" --class sparksmop.Main "$jar" "${arguments[@]}"
  local tuning=('-Xlog:cds*=off')
  [ ! -s "$archive" ] || tuning+=("-XX:SharedArchiveFile=$archive")
  case "${launch[*]} $JAVA_TOOL_OPTIONS $JDK_JAVA_OPTIONS" in
    *-XX:+Use*GC*) ;;
    *) tuning+=(-XX:+UseParallelGC) ;;
  esac
  # In this mode Linux gives huge pages, which shorten a scan, only to a process that asks.
  if grep -qs '\[madvise]' /sys/kernel/mm/transparent_hugepage/enabled; then
    tuning+=(-XX:+UseTransparentHugePages)
  fi
  start "${launch[0]}" "${tuning[@]}" "${launch[@]:1}"
}

split_arguments "$@"
root=$(folder_of "$0")
find_spark

target=$root/target
profile=()
if [ -n "$spark_home" ] && compgen -G "$spark_home/jars/spark-core_2.12-*" > /dev/null; then
  target=$root/target-spark-3.5
  profile=(-Pspark-3.5)
fi
jar=${SMOP_JAR:-$target/spark-smop.jar}

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" > /dev/null || fail 1 "Java 17 or later is needed, and $java was not found"
if [ -z "${SMOP_JAR:-}" ]; then
  exclusively build_if_stale
elif [ -z "$spark_submit" ]; then
  fail 1 "Spark was not found: run pip install pyspark, or set SPARK_HOME"
fi

# The JVM knows the memory of the machine or the container, on every system.
jvm=$("$java" -XX:MaxRAMPercentage=$HEAP_PERCENT -XX:+PrintFlagsFinal -version 2>&1) ||
  fail 1 "$java does not start: $jvm"
java_version=$(grep ' VM .*build' <<< "$jvm" || true)

master=$(find_master)
case $master in
  local | local\[*)
    # Spark gives this the lowest rank, below --driver-memory and spark-defaults.conf.
    heap=$(awk '$2 == "MaxHeapSize" { printf "%dm", $4 / 1048576 }' <<< "$jvm")
    export SPARK_DRIVER_MEMORY=${SPARK_DRIVER_MEMORY:-$heap}
    ;;
esac
case $master in
  local* | spark://localhost:* | spark://127.*) export SPARK_LOCAL_IP=${SPARK_LOCAL_IP:-127.0.0.1} ;;
esac
export SPARK_SUBMIT_OPTS="--add-modules=jdk.incubator.vector $SPARK_SUBMIT_OPTS"

if [ -n "$spark_submit" ]; then
  start "$spark_submit" "${spark_options[@]}" --class sparksmop.Main "$jar" "${arguments[@]}"
fi
run_from_maven
