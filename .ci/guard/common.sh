# Sourced by the guard's scripts. A build is named for its release, or "tree" for the working tree.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
export LC_ALL=C.UTF-8

guard=.ci/guard
builds=$PWD/target/guard

fail() {
  echo "$*" >&2
  exit 1
}

# The programs are short-lived, so they start sooner without the optimising compiler.
run_java() {
  "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC "$@"
}

# launch <release> <build> <class> [argument...]
# Runs the application's classes, as compiled against the release, on the jars of the build.
launch() {
  run_java -Dcompiled.against="$1" -Dlibrary="$builds/$2/library" \
    -cp "$builds/$1/application/target/classes:$(<"$builds/$2/application/target/classpath")" "${@:3}"
}
