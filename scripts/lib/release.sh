# shellcheck shell=bash
# The released verip, built once from git's history, under ~/.cache/verip.

RELEASED_COMMIT=134f5312153254bb694abc1a859a7c80b9167c14
RELEASE_CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/verip/$RELEASED_COMMIT

# build_release TARGET... Builds them in $RELEASE_CACHE/checkout/build.
build_release() {
  local checkout=$RELEASE_CACHE/checkout
  if [[ ! -d $checkout ]]; then
    if ! git cat-file -e "$RELEASED_COMMIT" 2>/dev/null; then
      echo "The released commit is not in this clone. Try: git fetch --unshallow" >&2
      exit 2
    fi
    mkdir -p "$checkout.partial"
    git archive "$RELEASED_COMMIT" | tar --extract --directory "$checkout.partial"
    mv "$checkout.partial" "$checkout"
  fi
  cmake -S "$checkout" -B "$checkout/build" -G Ninja --log-level=WARNING >/dev/null
  cmake --build "$checkout/build" --parallel "$(nproc)" --target "$@" >&2
}

# Has the release's own script put its Debian packages in $RELEASE_CACHE/package.
package_release() {
  if compgen -G "$RELEASE_CACHE/package/verip_*.deb" >/dev/null; then return; fi
  install_missing "${BUILD_PACKAGES[@]}"
  build_release all
  VERIP_BUILD=$RELEASE_CACHE/checkout/build "$RELEASE_CACHE/checkout/scripts/package" \
    "$RELEASE_CACHE/package" >&2
}
