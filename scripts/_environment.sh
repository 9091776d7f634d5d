# Sourced by the other scripts: `use_environment NAME [EXTRAS]` makes the virtual environment NAME on first
# use, or when pyproject.toml has changed, and puts it on PATH.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

find_python() {
    for python in "${PYTHON:-python3}" python3.14 python3.13 python3.12 python3.11 python; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    echo "Error: hsbench needs Python 3.11 or later. Install it, or set PYTHON to its path." >&2
    return 2
}

use_environment() {
    local environment="$root/$1" wanted python
    wanted="$root $(cksum <"$root/pyproject.toml")"
    if [ "$(cat "$environment/installed" 2>/dev/null)" != "$wanted" ]; then
        python=$(find_python)
        echo "Installing hsbench into $1, once." >&2
        "$python" -m venv --clear "$environment"
        # Compiling every module would take most of the time; those in use are compiled when first imported.
        "$environment/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile \
            --editable "$root${2:-}" >&2
        echo "$wanted" >"$environment/installed"
    fi
    export PATH="$environment/bin:$PATH"
    unset PYTHONDONTWRITEBYTECODE # or every start would compile them again
}
