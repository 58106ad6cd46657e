"""./setup, with stand-ins for the package manager and for CMake."""
import os
import shutil
import subprocess

from conftest import ROOT

TOOLS = {
    "dpkg-query": '[ "$4" = "$MISSING" ] || echo installed',
    "apt-get": 'echo "apt-get $*"',
    "sudo": 'exec "$@"',
    "cmake": 'echo "cmake $*"',
    "stiles": 'printf "%s\\n" "$PWD" "$@"; exit 75',
}


def test_setup_installs_only_what_is_missing_and_leaves_stdout_to_the_program(tmp_path):
    checkout = tmp_path / "a checkout"
    shutil.copytree(ROOT / "scripts", checkout / "scripts")
    shutil.copy(ROOT / "setup", checkout)
    tools = checkout / "build"
    tools.mkdir()
    for name, text in TOOLS.items():
        (tools / name).write_text(f"#!/bin/sh\n{text}\n")
        (tools / name).chmod(0o755)

    def setup(missing):
        environment = dict(os.environ, PATH=f"{tools}:{os.environ['PATH']}", MISSING=missing)
        return subprocess.run([checkout / "setup", "run", "my file.yaml"], cwd=tmp_path,
                              env=environment, capture_output=True, text=True)

    result = setup(missing="libfmt-dev")
    assert "--no-install-recommends libfmt-dev\n" in result.stderr
    assert (result.returncode, result.stdout) == (75, f"{tmp_path}\nrun\nmy file.yaml\n")
    assert "apt-get" not in setup(missing="").stderr
