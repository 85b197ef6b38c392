#!/usr/bin/env bash
# Measures a pass on a standalone cluster of three workers, each in its own network namespace behind
# a delayed link. It needs root, and Debian's iproute2, iputils-ping, vde-switch and vde-wirefilter.
#
#   run.sh                build, and run all of the steps below but submit
#   run.sh up             make the network, and start the master and the workers
#   run.sh load SLOTS     start a driver with three executors of so many slots, and load a matrix
#   run.sh measure MS...  time its passes with each of these delays, each way, on the workers' links
#   run.sh submit MS ARGUMENT...  run the command line on the cluster, with this delay
#   run.sh down           stop everything, and remove the network
set -euo pipefail
top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
work=$top/target/cluster-bench
jar=$top/target/spark-smop.jar

# Host 1 has the master and the driver. The namespaces have no route to anywhere else.
readonly SUBNET=10.77.0 WORKERS=(2 3 4)
readonly MASTER=spark://$SUBNET.1:7077

switch() { ip netns exec smop-switch "$@"; }

# Runs a command on a host, with the environment that Spark's own scripts would give it.
on_host() {
  local host=$1
  shift
  ip netns exec "smop-$host" env SPARK_LOCAL_IP="$SUBNET.$host" SPARK_HOME="$work" \
    SPARK_SCALA_VERSION=2.13 SPARK_DIST_CLASSPATH="$(cat "$top/target/spark.classpath")" "$@"
}

# Runs one of Spark's main classes on a host, through Spark's launcher.
spark_class() {
  local host=$1 word command=()
  shift
  while IFS= read -r -d '' word; do
    command+=("${word#$'\n'}")
  done < <(on_host "$host" java -cp "$(cat "$top/target/spark.classpath")" \
    org.apache.spark.launcher.Main "$@")
  on_host "$host" "${command[@]:1}"
}

spark_submit() {
  local slots=$1
  shift
  spark_class 1 org.apache.spark.deploy.SparkSubmit --master $MASTER --driver-memory 2g \
    --executor-memory 1g --executor-cores "$slots" --total-executor-cores $((3 * slots)) \
    --conf spark.scheduler.minRegisteredResourcesRatio=1 \
    --conf spark.scheduler.maxRegisteredResourcesWaitingTime=5m \
    --conf spark.driver.host=$SUBNET.1 --conf spark.ui.enabled=false "$@"
}

add_host() {
  local host=$1 bridge=$2
  ip netns add "smop-$host"
  switch ip link add "host$host" up master "$bridge" type veth peer name eth0 netns "smop-$host"
  ip -n "smop-$host" address add "$SUBNET.$host/24" dev eth0
  ip -n "smop-$host" link set eth0 up
  ip -n "smop-$host" link set lo up
}

# Joins a worker's own bridge to the shared one through wirefilter, which needs no kernel module.
add_delayed_link() {
  local host=$1
  switch ip link add "side$host" up type bridge
  switch ip tuntap add "near$host" mode tap
  switch ip tuntap add "far$host" mode tap
  switch ip link set "near$host" up master "side$host"
  switch ip link set "far$host" up master shared
  mkfifo "$work/link$host"
  switch vde_switch --daemon --hub --tap "near$host" --sock "$work/hub$host" < /dev/null
  switch wirefilter -v "$work/hub$host:tap://far$host" <> "$work/link$host" &
}

set_delay() {
  for host in "${WORKERS[@]}"; do
    echo "delay $1" > "$work/link$host"
  done
}

await() {
  local text=$1 file=$2
  for _ in $(seq 3000); do
    ! grep -qs "$text" "$file" || return 0
    sleep 0.2
  done
  echo "error: no '$text' in $file after ten minutes" >&2
  exit 1
}

up() {
  rm -rf "$work"
  mkdir -p "$work/jars"
  touch "$work/RELEASE"
  ip netns add smop-switch
  switch ip link add shared up type bridge
  add_host 1 shared
  for host in "${WORKERS[@]}"; do
    add_delayed_link "$host" > "$work/link$host.log" 2>&1
    add_host "$host" "side$host"
  done
  export SPARK_DAEMON_MEMORY=256m
  export SPARK_DAEMON_JAVA_OPTS='-XX:TieredStopAtLevel=1 -Dspark.master.rest.enabled=false'
  spark_class 1 org.apache.spark.deploy.master.Master --host $SUBNET.1 > "$work/master.log" 2>&1 &
  await 'New state: ALIVE' "$work/master.log"
  for host in "${WORKERS[@]}"; do
    spark_class "$host" org.apache.spark.deploy.worker.Worker --host "$SUBNET.$host" --cores 1000 \
      --memory 4g --work-dir "$work/worker$host" $MASTER > "$work/worker$host.log" 2>&1 &
  done
  for host in "${WORKERS[@]}"; do
    await 'Successfully registered' "$work/worker$host.log"
  done
}

load() {
  local classes=$top/target/test-classes:$jar
  mkfifo "$work/commands"
  set_delay 0
  spark_submit "$1" --properties-file "$top/conf/defaults.conf" --driver-class-path "$classes" \
    --conf spark.executor.extraClassPath="$classes" --conf spark.log.level=WARN \
    --class sparksmop.bench.cluster.PassCosts "$jar" \
    <> "$work/commands" >> "$work/answers" 2> "$work/driver.log" &
  await '^done' "$work/answers"
}

measure() {
  local delay round_trip
  for delay; do
    set_delay "$delay"
    round_trip=$(on_host 1 ping -q -c 20 -i 0.02 "$SUBNET.${WORKERS[0]}" | awk -F/ '/^rtt/ { print $5 }')
    echo "A round trip takes $round_trip ms."
    : > "$work/answers"
    echo measure > "$work/commands"
    await '^done' "$work/answers"
    grep -v '^done' "$work/answers"
  done
}

submit() {
  set_delay "$1"
  shift
  spark_submit 1 --class sparksmop.Main "$jar" "$@"
}

down() {
  local name
  for name in 1 "${WORKERS[@]}" switch; do
    if [ -e "/run/netns/smop-$name" ]; then
      ip netns pids "smop-$name" | xargs -r kill -KILL || true
      ip netns delete "smop-$name"
    fi
  done
}

case ${1:-all} in
  up | load | measure | submit | down) "$@" ;;
  all)
    mvn -B -q -f "$top/pom.xml" -DskipTests package
    trap down EXIT
    up
    load 32
    measure 0 0 0 > /dev/null # For the compilers' sake.
    measure 0 1 10
    ;;
  *)
    sed -n '2,10s/^# \?//p' "${BASH_SOURCE[0]}" >&2
    exit 2
    ;;
esac
