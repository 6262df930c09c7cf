"""What bin/start decides before it installs anything."""

import shutil
import subprocess

from tests.prepared import ROOT


def start(*arguments, path):
    """With only a shell's tools on the PATH: no apt and no Redis."""
    for tool in ["dirname", "xargs", "grep", "echo"]:
        (path / tool).symlink_to(shutil.which(tool))
    command = [shutil.which("bash"), ROOT / "bin" / "start", *arguments]
    return subprocess.run(command, env={"PATH": str(path)}, capture_output=True, text=True, timeout=60)


def test_a_system_without_apt_is_told_which_packages_to_install(tmp_path):
    done = start("--port", "8001", "--no-demo", path=tmp_path)
    assert done.returncode == 1
    assert "redis-server" in done.stderr
    assert "dnf install" in done.stderr


def test_an_unknown_option_gets_the_usage(tmp_path):
    done = start("--prot", path=tmp_path)
    assert done.returncode == 1
    assert "Unknown option --prot. Usage: bin/start" in done.stderr
