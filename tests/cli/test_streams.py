import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    "command",
    ["select --table 叶.csv --label-column 类 --method max-margin --bands 1", "data info 叶.csv"],
)
def test_output_survives_a_stream_that_is_not_utf8(workspace, command, encoding):
    rows = [f"{'橡树' if n % 2 else '榆树'},{n % 2 + n / 50},{n % 3},{n % 5}" for n in range(20)]
    Path("叶.csv").write_text("\n".join(["类,400,500,600", *rows]), encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": encoding, "PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run(
        [sys.executable, "-m", "hsbench", *command.split()], capture_output=True, env=environment
    )
    assert done.returncode == 0, done.stderr
    assert b".csv" in done.stdout or b"max-margin" in done.stdout
