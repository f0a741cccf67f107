# shellcheck shell=bash
# Sourced by the other scripts. Each need_ function installs what is missing, and is quick otherwise.

TRUNK_VERSION=0.21.14
BINDGEN_VERSION=0.2.129 # must equal the crate's version in Cargo.toml
NODE_VERSION=20.20.2 # fetched only if the installed one is too old
WASM=wasm32-unknown-unknown

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
CACHE=${TREELAB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/treelab}
export PATH="$CACHE/tools/bin:$CACHE/node/node_modules/.bin:$PWD/node_modules/.bin:$PATH:$HOME/.cargo/bin"

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# Fails, without ending the script, where there is no apt.
apt_install() {
    have apt-get || return 1
    say "Installing $* with apt"
    local as_root=env
    [ "$(id -u)" = 0 ] || as_root=sudo
    $as_root apt-get update -qq && $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

install_debian_rust() {
    [ -d /usr/lib/rustlib/src/rust/library ] && [ -x /usr/bin/cargo-clippy ] && have ld.lld-22 ||
        apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web rust-web-llvm lld-22 gcc libc6-dev
}

need_rust() {
    if [ -f "$CACHE/sysroot/ready" ]; then need_own_sysroot; fi
    have cargo || install_debian_rust || fail "Rust is missing. Install it with rustup, then run this again."
}

has_linters() { cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1; }

need_linters() {
    if has_linters; then return; fi
    say "Adding clippy and rustfmt"
    rustup component add clippy rustfmt || need_own_sysroot
}

has_wasm_target() {
    [ -n "${CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS:-}" ] || [ -d "$(rustc --print sysroot)/lib/rustlib/$WASM/lib" ]
}

need_wasm_target() {
    if has_wasm_target; then return; fi
    say "Adding the $WASM target"
    # The rustc on PATH may not be rustup's, so its word is not enough.
    if have rustup; then rustup target add $WASM || true; fi
    has_wasm_target || need_own_sysroot
}

# Where rustup cannot add the target, Debian's Rust builds the standard library for it, once.
need_own_sysroot() {
    install_debian_rust || fail "The $WASM target is missing, and neither rustup nor apt could add it."
    local sysroot=$CACHE/sysroot crate host
    if [ "$(cat "$sysroot/ready" 2>/dev/null)" != "$(/usr/bin/rustc -V)" ]; then
        say "Building Rust's standard library for $WASM"
        crate=$(mktemp -d)
        printf '[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\n[profile.release]\npanic = "abort"\n' >"$crate/Cargo.toml"
        touch "$crate/lib.rs"
        (cd "$crate" && PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
            cargo build --release --target $WASM --target-dir target -Zbuild-std=std,panic_abort,test)
        rm -rf "$sysroot"
        mkdir -p "$sysroot/lib/rustlib/$WASM/lib" "$sysroot/bin"
        find "$crate/target/$WASM/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) ! -name 'libempty-*' -exec cp {} "$sysroot/lib/rustlib/$WASM/lib" \;
        rm -rf "$crate"
        host=$(/usr/bin/rustc --print host-tuple)
        ln -s "/usr/lib/rustlib/$host" "$sysroot/lib/rustlib/$host"
        ln -s /usr/bin/{cargo,cargo-clippy,cargo-fmt,clippy-driver,rustc,rustdoc,rustfmt} "$sysroot/bin"
        /usr/bin/rustc -V >"$sysroot/ready"
    fi
    export PATH="$sysroot/bin:$PATH" CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot $sysroot"
}

has_cargo_tool() { have "$1" && [ "$("$1" --version)" = "$1 $2" ]; }

# Takes the command, its crate, the version, and an optimisation level: these tools take far longer to optimise than to run.
need_cargo_tool() {
    if has_cargo_tool "$1" "$3"; then return; fi
    say "Building $2 $3 into $CACHE (once; this takes some minutes)"
    CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_CODEGEN_UNITS=64 CARGO_PROFILE_RELEASE_OPT_LEVEL=$4 \
        cargo install --quiet --locked --force --root "$CACHE/tools" "$2@$3"
    hash -r
}

# Playwright does not start under Node 18, which Debian 12 has, and the tests use what came with 20.11.
has_current_node() {
    [[ $(node --version 2>/dev/null) =~ ^v([0-9]+)\.([0-9]+) ]] && ((BASH_REMATCH[1] * 1000 + BASH_REMATCH[2] >= 20011))
}

need_node() {
    have npm || apt_install nodejs npm || fail "Node.js 20.11 or later is missing."
    if has_current_node; then return; fi
    say "Node.js $(node --version) is older than 20.11; installing $NODE_VERSION into $CACHE"
    npm install --prefix "$CACHE/node" --no-audit --no-fund "node@$NODE_VERSION" >&2 || true
    hash -r
    has_current_node || fail "Treelab needs Node.js 20.11 or later, but found $(node --version). Install a later one, then run this again."
}

has_npm_packages() { cmp -s package-lock.json node_modules/.installed; }

need_npm_packages() {
    if has_npm_packages; then return; fi
    say "Installing the npm packages"
    npm ci --no-audit --no-fund --ignore-scripts
    cp package-lock.json node_modules/.installed
}

need_site_tools() {
    need_node
    need_rust
    need_wasm_target
    need_cargo_tool wasm-bindgen wasm-bindgen-cli $BINDGEN_VERSION 1
    need_cargo_tool trunk trunk $TRUNK_VERSION 0
    need_npm_packages
    # Trunk runs offline, so that it never downloads tools of its own.
    cargo fetch --quiet --locked
    export TRUNK_OFFLINE=true TRUNK_SKIP_VERSION_CHECK=true
}

find_chromium() { command -v chromium || command -v chromium-browser || command -v google-chrome || true; }
has_browser() { [ -n "${CHROMIUM:-$(find_chromium)}" ]; }

need_browser() {
    if ! has_browser; then
        apt_install chromium fonts-liberation || fail "Install Chromium, and set CHROMIUM if it is not on PATH."
    fi
    export CHROMIUM=${CHROMIUM:-$(find_chromium)}
}

has_other_browsers() { { have firefox-esr || have firefox; } && have WebKitWebDriver && have xvfb-run; }

need_other_browsers() {
    if has_other_browsers; then return; fi
    apt_install firefox-esr webkit2gtk-driver xvfb xauth fonts-liberation || fail "Install Firefox, WebKitGTK's WebKitWebDriver and Xvfb."
}

has_typesetters() {
    have xelatex && have pdflatex && have dot && kpsewhich forest.sty environ.sty >/dev/null &&
        fc-list -q "Noto Sans CJK KR" && fc-list -q "Noto Sans Arabic" && fc-list -q "Liberation Sans"
}

# The export tests compile what we write.
need_typesetters() {
    if has_typesetters; then return; fi
    apt_install texlive-xetex texlive-pictures texlive-latex-extra lmodern graphviz fontconfig fonts-noto-cjk fonts-noto-core fonts-liberation ||
        fail "Install TeX Live (with forest and XeLaTeX), Graphviz, and the Noto Sans CJK and Arabic and Liberation fonts."
}

# Says what the need_ functions of these names will install, before any of them starts, and asks on a terminal.
# The sizes are megabytes on disk under Debian 12.
announce() {
    local list="" total=0 part answer
    lacks() { list+=$(printf '\n    %5d MB  %s' "$1" "$2") total=$((total + $1)); }
    for part; do
        case $part in
        site_tools)
            if [ -f "$CACHE/sysroot/ready" ]; then PATH=$CACHE/sysroot/bin:$PATH; fi
            have cargo || lacks 1000 "Rust, with apt"
            [ -f "$CACHE/sysroot/ready" ] || { have rustc && has_wasm_target; } || lacks 100 "Rust's $WASM target"
            has_current_node || lacks 200 "Node.js"
            has_cargo_tool wasm-bindgen $BINDGEN_VERSION && has_cargo_tool trunk $TRUNK_VERSION ||
                lacks 700 "Trunk and wasm-bindgen, built from their sources into $CACHE"
            has_npm_packages || lacks 190 "the npm packages, into node_modules"
            ;;
        linters) has_linters || lacks 30 "clippy and rustfmt" ;;
        browser) has_browser || lacks 450 "Chromium, with apt" ;;
        other_browsers) has_other_browsers || lacks 500 "Firefox, WebKitGTK and Xvfb, with apt" ;;
        typesetters) has_typesetters || lacks 500 "TeX Live, Graphviz and fonts, with apt, to compile the exports" ;;
        esac
    done
    [ $total -gt 0 ] || return 0
    say "This will install about $total MB:$list"
    if [ -t 0 ] && [ -t 2 ] && [ -z "${CI:-}" ]; then
        read -r -t 20 -p "Go on? [Y/n] (yes after 20 seconds) " answer || answer=y
        [[ $answer != [nN]* ]] || fail "Nothing was installed. scripts/check needs only Rust for the engines."
    fi
}

# Installs the named parts, as in `need site_tools browser`.
need() {
    local part
    announce "$@"
    for part; do "need_$part"; done
}
