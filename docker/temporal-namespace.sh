#!/bin/sh
# Creates the namespace and Routeslip's search attributes, once the server answers. Safe to run again.
set -eu

namespace="${TEMPORAL_NAMESPACE:-default}"

patiently() {
  for _ in $(seq 60); do
    "$@" && return
    sleep 2
  done
  echo "Gave up on: $*" >&2
  return 1
}

ensure_namespace() {
  temporal operator namespace describe --namespace "$namespace" >/dev/null 2>&1 ||
    temporal operator namespace create --namespace "$namespace" --retention 7d
}

patiently ensure_namespace
for name in RouteslipItemType RouteslipStatus; do
  patiently temporal operator search-attribute create --namespace "$namespace" --name "$name" --type Keyword
done
