# Installers for Rust, its WebAssembly target and Trunk.

wasm=wasm32-unknown-unknown
trunk_version=0.21.14
binaryen_version=132.0.0

need_linker() {
  if [ "$(uname)" = Darwin ] && ! xcode-select -p >/dev/null 2>&1; then
    say "Installing Apple's command line tools"
    xcode-select --install
    fail "run this again when the installer has finished"
  fi
  has cc || install_packages "a C linker" build-essential gcc base-devel gcc
}

# Leaves `cargo` as the machine's default Rust, or as the newest stable one if that is too old.
need_rust() {
  need_linker
  if ! has rustup; then
    has curl || install_packages curl "curl ca-certificates" curl curl curl
    say "Installing Rust with rustup"
    curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path >&2
  fi
  local needed found
  needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  found=$(rustc --version 2>/dev/null | cut -d' ' -f2) || true
  if ! at_least "${found:-0}" "$needed"; then
    say "Installing stable Rust, because Gridless needs $needed or newer"
    rustup toolchain install stable --no-self-update >&2
    export RUSTUP_TOOLCHAIN=stable
  fi
}

has_debian_rust() { rustup toolchain list | grep '^debian' >/dev/null; }
has_wasm_target() { ls "$(rustc --print target-libdir --target $wasm)"/libstd-* >/dev/null 2>&1; }

# Switches this shell to a Rust that builds WebAssembly, with a target directory of its own so
# that it never invalidates the native build.
use_wasm_rust() {
  need_rust
  export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}/web
  has_wasm_target && return
  if ! has_debian_rust; then
    say "Adding the $wasm target with rustup"
    rustup target add $wasm >&2 && return
    has apt-get || fail "rustup could not add $wasm; check the network and run this again"
    say "rustup could not add it, so Debian's Rust takes its place for the page"
  fi
  if ! cmp -s <(/usr/bin/rustc -V 2>&1) /usr/lib/rustlib/$wasm/lib/built-by; then
    as_root bash scripts/setup/wasm-from-debian.sh >&2
  fi
  has_debian_rust || rustup toolchain link debian /usr
  # Where rustup cannot download, neither can Trunk.
  export RUSTUP_TOOLCHAIN=debian TRUNK_OFFLINE=true
}

# Builds crate $1 at version $2 and optimisation level $3, which is low because building takes longer than running.
cargo_install() {
  say "Installing $1 $2 in $tools (a few minutes, once)"
  local name=$1 version=$2 opt_level=$3
  shift 3
  env -u CARGO_TARGET_DIR CARGO_PROFILE_RELEASE_OPT_LEVEL=$opt_level CARGO_PROFILE_RELEASE_LTO=off \
    CARGO_PROFILE_RELEASE_CODEGEN_UNITS=256 cargo install --root "$tools" "$name" --version "$version" "$@" >&2
  hash -r
}

# Trunk fetches wasm-bindgen and wasm-opt itself. With TRUNK_OFFLINE=true they come from cargo and npm.
need_trunk() {
  local found bindgen_version
  found=$(trunk --version 2>/dev/null | cut -d' ' -f2) || true
  if ! at_least "${found:-0}" $trunk_version; then
    # Its default features are TLS for downloads, and an update check.
    cargo_install trunk $trunk_version 0 --locked ${TRUNK_OFFLINE:+--no-default-features}
  fi
  [ "${TRUNK_OFFLINE:-}" = true ] || return 0

  bindgen_version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $bindgen_version" ]; then
    cargo_install wasm-bindgen-cli "$bindgen_version" 1
  fi
  if [ ! -x "$tools/node_modules/.bin/wasm-opt" ]; then
    need_node
    say "Installing wasm-opt (binaryen $binaryen_version) in $tools"
    npm install --silent --prefix "$tools" binaryen@$binaryen_version >&2
  fi
  cargo fetch --quiet
}

# Runs `trunk build` with the given flags, and leaves this shell set up as Trunk needed it.
build_with_trunk() {
  trunk build --skip-version-check "$@" && return
  [ "${TRUNK_OFFLINE:-}" != true ] || exit 1
  # A network may let rustup through and still keep Trunk from its downloads.
  say "Trying again, with wasm-bindgen and wasm-opt from cargo and npm"
  export TRUNK_OFFLINE=true
  need_trunk
  trunk build --skip-version-check "$@"
}
