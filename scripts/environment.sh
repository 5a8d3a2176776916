# Sourced by the other scripts. It sets $root, and defines use_environment.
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

# use_environment [EXTRA]: install the checkout, editable, into .venv (or $ZXPHASE_VENV), and set $python.
# pip runs again only when pyproject.toml changes or the checkout moves. Standard output stays clean.
use_environment() {
    local extra=${1:-} venv=${ZXPHASE_VENV:-$root/.venv} base
    local stamp=$venv/zxphase-${extra:-base}.stamp wanted
    wanted="$root $(cksum <"$root/pyproject.toml")"
    python=$venv/bin/python
    if [[ -x $python && -f $stamp && $(<"$stamp") == "$wanted" ]]; then
        return
    fi
    echo "zxphase: installing into $venv (once)" >&2
    if ! "$python" -m pip --version >/dev/null 2>&1; then
        base=$(find_python)
        "$base" -m venv "$venv" >&2
    fi
    "$python" -m pip install -qq --disable-pip-version-check --editable "$root${extra:+[$extra]}" >&2 </dev/null
    echo "$wanted" >"$stamp"
}
