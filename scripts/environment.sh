# Sourced by the other scripts. It sets $root and $python, and defines use_environment.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

find_python() {
    local candidate
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "zxphase needs Python 3.11 or newer: put one on PATH, or name it in \$PYTHON" >&2
    return 2
}

venv=${ZXPHASE_VENV:-$root/.venv}
python=$venv/bin/python

# pip runs again only when pyproject.toml changes or the checkout moves.
stamp() { echo "$root $(cksum <"$root/pyproject.toml")"; }

is_installed() {
    [[ -x $python && -f $venv/zxphase-$1.stamp && $(<"$venv/zxphase-$1.stamp") == "$(stamp)" ]]
}

# Standard output stays clean.
pip_install() {
    local base
    if ! "$python" -m pip --version >/dev/null 2>&1; then
        base=$(find_python)
        "$base" -m venv "$venv" >&2
    fi
    "$python" -m pip install -qq --disable-pip-version-check "$@" >&2 </dev/null
}

# use_environment [EXTRA [PIP_OPTION]]: install the checkout, editable, into .venv (or $ZXPHASE_VENV).
use_environment() {
    local extra=${1:-}
    if ! is_installed "${extra:-base}"; then
        echo "zxphase: installing into $venv (once)" >&2
        pip_install "${@:2}" --editable "$root${extra:+[$extra]}"
        stamp >"$venv/zxphase-${extra:-base}.stamp"
    fi
}
