#!/usr/bin/env bash
# Gradescope runs this once. It installs the reflang that is in the autograder's zip: the static binary
# `reflang-linux-x86_64`, or else a binary or the project's source folder that is named `reflang`.
set -euo pipefail
root="${AUTOGRADER:-/autograder}"
mkdir -p "$root/bin"

if [ -f "$root/source/reflang-linux-x86_64" ]; then
    install -m 755 "$root/source/reflang-linux-x86_64" "$root/bin/reflang"
elif [ -f "$root/source/reflang" ]; then
    install -m 755 "$root/source/reflang" "$root/bin/reflang"
elif [ -d "$root/source/reflang" ]; then
    if ! command -v cargo >/dev/null; then
        apt-get update
        apt-get install -y build-essential curl
        curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal
        . "$HOME/.cargo/env"
    fi
    cargo install --locked --path "$root/source/reflang" --root "$root"
elif ! command -v reflang >/dev/null; then
    echo "Put reflang-linux-x86_64 in the autograder's zip." >&2
    exit 1
fi

# A homework that its own model fails should stop here, before any student sees it.
cd "$root/source"
PATH="$root/bin:$PATH" reflang grade --load given.scm homework.transcript --verify model.scm
