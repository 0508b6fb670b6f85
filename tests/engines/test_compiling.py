import os
import subprocess
import sys
from pathlib import Path

# All three have imported it before any calls it.
SCRIPT = """
import sys, time
from pathlib import Path
from bapray.engines.kernels.jit import kernel

@kernel
def doubled(x):
    return 2 * x

Path(f"ready-{sys.argv[1]}").touch()
while len(list(Path().glob("ready-*"))) < 3:
    time.sleep(0.01)
print(doubled(21), len(doubled.stats.cache_misses))
"""


def test_of_the_processes_on_a_cold_machine_one_compiles(tmp_path):
    Path("script.py").write_text(SCRIPT)
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    processes = [
        subprocess.Popen([sys.executable, "script.py", name], env=cold, stdout=subprocess.PIPE)
        for name in "abc"
    ]
    said = sorted(process.communicate()[0].split() for process in processes)
    assert said == [[b"42", b"0"], [b"42", b"0"], [b"42", b"1"]]
