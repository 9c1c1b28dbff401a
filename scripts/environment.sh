# shellcheck shell=bash
# Sourced by the other scripts: finds Python, and builds environments on first use.
# They live outside the checkout, so that clones share them.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/.."
cache=${LG_SERIAL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lg_serial}
mkdir -p "$cache"
# Compiling Home Assistant afresh would cost each run several seconds.
unset PYTHONDONTWRITEBYTECODE
export PYTHONPYCACHEPREFIX=$cache/bytecode

# need COMMAND PACKAGE: install a Debian package unless its command is there.
need() {
  PATH=$PATH:/usr/sbin command -v "$1" >/dev/null && return
  if ! command -v apt-get >/dev/null; then
    echo "Please install $2, then run this again." >&2
    exit 1
  fi
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  [[ $EUID == 0 ]] || apt=(sudo "${apt[@]}")
  echo "Installing $2" >&2
  # apt waits for another program's lock on the packages, but not on their lists.
  local said tries=0
  until said=$(LC_ALL=C "${apt[@]}" update 2>&1); do
    if [[ $said != *"Could not get lock"* ]] || ((++tries > 120)); then
      echo "$said" >&2
      exit 1
    fi
    sleep 5
  done
  "${apt[@]}" install -y --no-install-recommends "$2" >/dev/null
}

find_uv() {
  uv=$(command -v uv || echo "$cache/uv/bin/uv")
  [[ -x $uv ]] && return
  python3 -m pip --version >/dev/null 2>&1 || need pip3 python3-pip
  python3 -m pip install -q --target "$cache/uv" uv >&2
}

# Home Assistant needs 3.14.2: one on the PATH, else uv's, else Debian's.
find_python() {
  for python in python3.14 python3 "$cache/python/usr/bin/python3.14"; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 14, 2))' 2>/dev/null; then
      python=$("$python" -c 'import sys; print(sys.executable)')
      return
    fi
  done
  if "$uv" python install -q --no-bin '>=3.14.2,<3.15' 2>/dev/null; then
    python=$("$uv" python find --managed-python '>=3.14.2,<3.15')
  else
    echo "uv cannot download Python 3.14; unpacking Debian's" >&2
    python=$(scripts/debian-python "$cache/python")
  fi
}

# Biome is one program, which its makers publish through npm.
find_biome() {
  local version=2.6.11
  biome=$cache/biome-$version/node_modules/.bin/biome
  need npm npm
  [[ -x $biome ]] && return
  npm install --silent --no-audit --no-fund --prefix "$cache/biome-$version" \
    "@biomejs/biome@$version" >&2
}

# environment NAME [INTEGRATION...]: set $venv to an environment that holds
# requirements_NAME.txt and whatever those core integrations import. The versions in
# the file $UV_OVERRIDE, if that is set, win over those that the packages pin.
environment() {
  local name=$1 stamp
  shift
  local inputs=("requirements_$name.txt" tools/core_requirements.py ${UV_OVERRIDE:+"$UV_OVERRIDE"})
  stamp=$({ echo "$@"; cat "${inputs[@]}"; } | cksum)
  venv=$cache/$name-${stamp%% *}
  [[ -e $venv/.complete ]] && "$venv/bin/python" -c '' 2>/dev/null && return

  echo "Building the $name environment in $venv" >&2
  find_uv
  find_python
  "$uv" venv -q --clear --python "$python" "$venv"
  "$uv" pip install -q --python "$venv" -r "requirements_$name.txt"
  if (($#)); then
    # Some of them are built from source.
    need g++ g++
    "$venv/bin/python" -m tools.core_requirements "$@" >"$venv/core.txt"
    "$uv" pip install -q --python "$venv" -r "$venv/core.txt"
  fi
  touch "$venv/.complete"
}

# The core integrations that the tests load.
tested_with=(usb conversation google_assistant homekit lg_tv_rs232)

test_environment() {
  environment test "${tested_with[@]}"
}

newest_environment() {
  UV_OVERRIDE=requirements_demo.txt environment newest "${tested_with[@]}"
}

demo_environment() {
  environment demo --defaults usb conversation history logbook esphome lg_tv_rs232
}

# Set $firmware to real ESPHome firmware that runs on this computer.
find_firmware() {
  local stamp folder
  stamp=$(cat requirements_esphome.txt tests/e2e/proxy.yaml | cksum)
  folder=$cache/firmware-${stamp%% *}
  firmware=$folder/.esphome/build/proxy/.pioenvs/proxy/program
  [[ -x $firmware ]] && return
  need g++ g++
  environment esphome
  echo "Building ESPHome firmware in $folder" >&2
  mkdir -p "$folder"
  cp tests/e2e/proxy.yaml "$folder"
  if ! PATH=$venv/bin:$PATH esphome compile "$folder/proxy.yaml" >"$folder/log" 2>&1; then
    tail -n 40 "$folder/log" >&2
    exit 1
  fi
}
