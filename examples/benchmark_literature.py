"""Settles every claim of examples/literature/ alone, and compares the verdicts with truth.csv.

Then it seeks a short proof of each finite claim that was proved, which is not part of the times.
"""

import csv
import statistics
import sys
import time
from pathlib import Path

import cgtheory as cg

RIGHT = {"true": "proved", "false": "refuted"}


def main(folder: Path) -> None:
    with (folder / "truth.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    cg.verify("sd", "g@d < 0")  # Imports are not part of a claim's time.
    seconds: dict[str, list[float]] = {}
    settled: dict[str, int] = {}
    wrong, short = 0, []
    for row in rows:
        began = time.perf_counter()
        (outcome,) = cg.verify(folder / f"{row['file']}.toml", row["claim"])
        took = time.perf_counter() - began
        group = f"limits, {row['truth']}" if outcome.claim.is_limit else "finite claims"
        is_right = outcome.verdict == RIGHT.get(row["truth"], "inconclusive")
        seconds.setdefault(group, []).append(took)
        settled[group] = settled.get(group, 0) + is_right
        wrong += not is_right and outcome.verdict in ("proved", "refuted", "vacuous")
        if outcome.verdict == "proved" and not outcome.claim.is_limit:
            (again,) = cg.verify(folder / f"{row['file']}.toml", row["claim"], explain=True)
            short.append(again.is_checked)
            if not again.is_checked:
                print(f"{row['file']}/{row['claim']}: no short proof")
        if not is_right or took > 2:
            print(f"{row['file']}/{row['claim']}: {row['truth']}, {outcome.verdict}, {took:.1f} s")
    for group, times in seconds.items():
        spread = f"median {statistics.median(times):.2f} s, longest {max(times):.1f} s"
        print(f"{group}: {settled[group]} of {len(times)} right; {spread}")
    print(f"short proofs: {sum(short)} of {len(short)}")
    print(f"wrong verdicts: {wrong}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "literature")
