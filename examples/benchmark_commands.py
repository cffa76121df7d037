"""Times the main command in turns with a bare import of the libraries that it cannot do without."""

import statistics
import subprocess
import sys
import time

IMPORTS = ["-c", "import numpy, hypothesis, z3, rich, typer, attrs"]
VERIFY = ["-m", "cgtheory", "verify"]
TURNS = 9


def seconds(arguments: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
    return time.perf_counter() - began


def main() -> None:
    pairs = [(seconds(IMPORTS), seconds([*VERIFY, "--method", "cd-dy-new2"])) for _ in range(TURNS)]
    imports, verify = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"imports {imports:.2f} s, cd-dy-new2 {verify:.2f} s, ratio {verify / imports:.1f}")
    if "--all" in sys.argv:
        print(f"verify --all {seconds([*VERIFY, '--all']):.1f} s")


if __name__ == "__main__":
    main()
