#!/usr/bin/env bash
# java-api.sh [JAR]: fails if a program written against the public Java API of an earlier release
# would no longer compile or link against the jar. It needs the git history.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../../.."

japicmp=0.25.0
jar=${1:-target/spark-smop.jar}

# build RELEASE: compiles it into $work/release.jar.
build() {
  rm -rf "$work"
  mkdir -p "$work/classes"
  git archive "$1" pom.xml src/main/java | tar -x -C "$work"
  mvn -B -q -f "$work/pom.xml" dependency:build-classpath -Dmdep.outputFile=classpath.txt \
    dependency:copy -DoutputDirectory=. \
    -Dartifact=com.github.siom79.japicmp:japicmp:$japicmp:jar:jar-with-dependencies
  find "$work/src" -name '*.java' >"$work/sources.txt"
  javac -nowarn -proc:none -encoding UTF-8 --add-modules=jdk.incubator.vector \
    -cp "$(<"$work/classpath.txt")" -d "$work/classes" "@$work/sources.txt"
  jar --create --file "$work/release.jar" -C "$work/classes" .
}

# compare JAR: with the release in $work.
compare() {
  java -jar "$work/japicmp-$japicmp-jar-with-dependencies.jar" \
    --old "$work/release.jar" --new "$1" --exclude 'sparksmop.internal' --only-incompatible \
    --old-classpath "$(<"$work/classpath.txt")" --new-classpath "$(<"$work/classpath.txt")" \
    --error-on-binary-incompatibility --error-on-source-incompatibility
}

for lists in src/test/compatibility/*/; do
  release=$(basename "$lists")
  work=target/compatibility/$release
  [[ -f $work/release.jar ]] || build "$release"
  compare "$jar"
done

# The comparison must be able to fail: it is shown a release that lacks Smop.path.
rm -rf "$work/broken"
cp -r "$work/classes" "$work/broken"
sed 's/public static SolutionPath path(/static SolutionPath renamed(/' \
  "$work/src/main/java/sparksmop/Smop.java" >"$work/broken/Smop.java"
javac -proc:none -encoding UTF-8 -cp "$work/classes:$(<"$work/classpath.txt")" \
  -d "$work/broken" "$work/broken/Smop.java"
jar --create --file "$work/broken.jar" -C "$work/broken" .
if compare "$work/broken.jar" >"$work/broken.log" 2>&1 ||
  ! grep -q 'REMOVED METHOD.* path(' "$work/broken.log"; then
  echo "java-api.sh: the removal of a method went unnoticed" >&2
  exit 1
fi
