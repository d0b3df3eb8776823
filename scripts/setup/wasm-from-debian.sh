#!/usr/bin/env bash
# Gives a Debian machine that cannot run `rustup target add` a Rust toolchain with
# wasm32-unknown-unknown: Debian's compiler, plus a standard library built from Debian's
# copy of its source. Needs root. Safe to run again.
set -euo pipefail

target=wasm32-unknown-unknown

if ! dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web >/dev/null 2>&1; then
  echo "==> Installing Debian's rustc-web, with cargo, clippy, rustfmt and its source"
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web
fi

# Debian ships no rust-lld; the lld of the compiler's own LLVM stands in for it.
llvm=$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
if [ ! -x "/usr/bin/lld-$llvm" ]; then
  echo "==> Installing Debian's lld-$llvm"
  apt-get install -y -qq --no-install-recommends "lld-$llvm"
fi
host_bin=/usr/lib/rustlib/$(/usr/bin/rustc --print host-tuple)/bin
mkdir -p "$host_bin"
ln -sf "/usr/bin/lld-$llvm" "$host_bin/rust-lld"

libdir=/usr/lib/rustlib/$target/lib
version=$(/usr/bin/rustc -V)
if [ "$(cat "$libdir/built-by" 2>/dev/null)" != "$version" ]; then
  echo "==> Building the standard library for $target (a minute or two, once)"
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  (
    cd "$scratch"
    unset CARGO_TARGET_DIR
    export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
    export RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes"
    /usr/bin/cargo init -q --lib --vcs none --name placeholder
    /usr/bin/cargo build -q --release --target $target -Zbuild-std=std,panic_abort,test,proc_macro
  )
  rm -rf "$libdir" "$scratch/target/$target/release/deps"/libplaceholder-*
  mkdir -p "$libdir"
  cp "$scratch/target/$target/release/deps"/*.{rlib,rmeta} "$libdir"
  echo "$version" >"$libdir/built-by"
fi
