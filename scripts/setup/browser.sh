# Installers for Node.js, the browser tests' packages and the browsers.

need_node() {
  has node && has npm || install_packages Node.js "nodejs npm" "nodejs npm" "nodejs npm" node
  if ! at_least "$(node -p process.versions.node)" 20; then
    say "Installing Node.js 22 in $tools, because the system's is older than 20"
    npm install --silent --prefix "$tools" node@22 npm@10 >&2
    hash -r
  fi
}

need_test_packages() {
  need_node
  local stamp=tests/browser/node_modules/.installed-lock
  if ! cmp -s tests/browser/package-lock.json $stamp; then
    say "Installing Playwright, ESLint and their helpers in tests/browser/node_modules"
    npm ci --silent --prefix tests/browser >&2
    cp tests/browser/package-lock.json $stamp
  fi
}

need_chromium() {
  need_test_packages
  node tests/browser/support/chromium.js >/dev/null && return
  if grep -qs '^ID=debian' /etc/os-release || has dnf || has pacman; then
    install_packages Chromium "chromium fonts-dejavu-core" chromium chromium chromium
  else
    say "Installing Chromium with Playwright"
    tests/browser/node_modules/.bin/playwright install --with-deps chromium >&2
  fi
}

# The smoke test in Firefox and WebKit needs Debian's packages. Elsewhere it is reported as skipped.
need_other_browsers() {
  grep -qs '^ID=debian' /etc/os-release || return 0
  has firefox-esr && has WebKitWebDriver && has xvfb-run && has xauth && return
  install_packages "Firefox and WebKit" "firefox-esr webkit2gtk-driver xvfb xauth" "" "" ""
}
