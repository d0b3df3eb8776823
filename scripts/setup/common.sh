# Sourced by every script: moves to the project's root and defines the installers.
# Written for bash 3.2, which macOS has.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Outside the checkout, so that a second clone need not build the tools again.
tools=${GRIDLESS_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/gridless}
export PATH="$tools/bin:$tools/node_modules/.bin:${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2 && exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# Whether dotted version $1 is at least $2.
at_least() { [ "$(printf '%s\n' "$2" "$1" | sort -t. -k1,1n -k2,2n -k3,3n | head -n 1)" = "$2" ]; }

# Installs $1, given its package names for apt, dnf, pacman and Homebrew.
# shellcheck disable=SC2086
install_packages() {
  say "Installing $1 with the system's package manager"
  if has apt-get; then
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $2
  elif has dnf; then
    as_root dnf install -y $3
  elif has pacman; then
    as_root pacman -S --needed --noconfirm $4
  elif has brew; then
    brew install $5
  else
    fail "found none of apt-get, dnf, pacman and brew; install $1 and run this again"
  fi >&2
}

need_python() {
  python3 -c '' 2>/dev/null || install_packages "Python 3" python3 python3 python python
}

. scripts/setup/rust.sh
. scripts/setup/browser.sh
