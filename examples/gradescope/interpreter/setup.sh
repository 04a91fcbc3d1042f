#!/usr/bin/env bash
# Gradescope runs this once. The autograder's zip holds `reflang-linux-x86_64` and the course's `antlr.jar`.
set -euo pipefail
root="${AUTOGRADER:-/autograder}"
install -D -m 755 "$root/source/reflang-linux-x86_64" "$root/bin/reflang"
install -D -m 644 "$root/source/antlr.jar" "$root/lib/antlr.jar"
apt-get update
apt-get install -y default-jdk-headless

# The student's code runs as this user, who can neither read the hidden checks nor write the marks.
useradd student
mkdir -p "$root/results"
chmod 700 "$root/source" "$root/results"
