"""Runs one cocotb test on a generated design under Icarus: run.py MODULE TEST NAME.json"""

import os
import sys
from pathlib import Path

from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner


def main(module: str, test: str, manifest: Path) -> bool:
    build = manifest.parent / "cocotb_build"
    runner = get_runner("icarus")
    runner.build(
        sources=[manifest.with_suffix(".v")],
        hdl_toplevel=manifest.stem,
        build_dir=build,
        timescale=("1ns", "1ps"),
        always=True,
    )
    results = runner.test(
        test_module=module,
        test_filter=rf"\.{test}$",
        hdl_toplevel=manifest.stem,
        build_dir=build,
        seed=1,
        extra_env={"LINESMITH_MANIFEST": os.fspath(manifest), "PYTHONDONTWRITEBYTECODE": "1"},
    )
    return get_results(results) == (1, 0)


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1], sys.argv[2], Path(sys.argv[3]).resolve()) else 1)
