import os
import subprocess
import sys
from pathlib import Path

PROGRAM = """
from tsunami.compiled import compiled
@compiled
def double(x):
    return 2 * x
print(double(21), len(double.stats.cache_hits))
"""


def test_code_is_compiled_once_even_where_only_the_home_can_be_written_to(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "home").mkdir()
    # A file in a folder's place stops root as well.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | {
        "PYTHONPATH": str(Path(__file__).parents[2]),
        "XDG_CACHE_HOME": str(blocked),
        "HOME": str(blocked),
        "PTWCWEB_HOME": str(tmp_path / "home"),
    }
    command = [sys.executable, tmp_path / "program.py"]
    assert [subprocess.check_output(command, env=environment) for _ in range(2)] == [b"42 0\n", b"42 1\n"]
