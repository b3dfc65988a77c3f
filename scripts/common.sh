# shellcheck shell=bash
# What the scripts share: installing packages and building. Source it.

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${JOBS:-$(nproc)}

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
    say "$*"
    exit 1
}

# Prints the packages for these purposes that are not installed.
missing_packages() {
    local purpose entries entry names
    while read -r purpose entries; do
        [[ $purpose && " $* " == *" $purpose "* ]] || continue
        for entry in $entries; do
            IFS='|' read -ra names <<<"$entry"
            [[ $(dpkg-query -W -f '<${db:Status-Status}>' "${names[@]}" 2>/dev/null) == \
                *'<installed>'* ]] || echo "${names[0]}"
        done
    done <"$top/scripts/packages.txt" | sort -u
}

# install_packages PURPOSE...: see packages.txt. Where there is no apt, it lists them and goes on.
install_packages() {
    local missing as_root=()
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    if ! command -v apt-get >/dev/null; then
        say "this needs what Debian calls: ${missing[*]}"
        return 0
    fi
    if ((EUID)); then
        command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    say "installing ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq
        -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
    "${apt[@]}" update || say "some package lists could not be updated"
    "${apt[@]}" install -y --no-install-recommends --no-remove "${missing[@]}" >&2 ||
        die "could not install: ${missing[*]}"
}

# private_apt FOLDER ARCHITECTURE: fetches package lists from the host's sources into that folder,
# and sets `apt_options` to use them. The host's own apt learns nothing of it.
private_apt() {
    mkdir -p "$1/lists/partial"
    : >"$1/status"
    apt_options=(-qq -o "Dir::State=$1" -o "Dir::State::status=$1/status" -o "Dir::Cache=$1"
        -o "APT::Architecture=$2" -o "APT::Architectures=$2" -o Acquire::Retries=3
        -o "APT::Sandbox::User=$(id -un)")
    apt-get "${apt_options[@]}" update >&2 || say "some package lists could not be updated"
}

# configure_in FOLDER [FLAG]...: configures a build folder, unless it is configured so already. A
# new package may change what configure finds, so that counts as a change.
configure_in() {
    local folder=$1 wanted
    shift
    wanted="$top $* $(missing_packages build test | xargs)"
    [[ -x $top/configure && -f $top/Makefile.in ]] || (cd "$top" && autoreconf -i 2>&1) >&2
    mkdir -p "$folder"
    [[ -f $folder/Makefile && $(cat "$folder/configured" 2>/dev/null) == "$wanted" ]] && return
    [[ ! -f $folder/Makefile ]] || make -s -C "$folder" clean >/dev/null
    # A relative path keeps any spaces in the checkout's name out of the build.
    (cd "$folder" && "$(realpath --relative-to=. "$top")/configure" --quiet "$@")
    echo "$wanted" >"$folder/configured"
}

# make_in FOLDER [TARGET]...
make_in() {
    make --no-print-directory -j "$jobs" -C "$@"
}
