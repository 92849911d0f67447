"""Collect what was measured: print it, and save it as JSON and as a picture."""

import json
import math
from collections.abc import Mapping
from pathlib import Path

import matplotlib.pyplot as plt
from timing import Timing


class Results:
    def __init__(self, machine: Mapping[str, object]) -> None:
        self.machine, self.races, self.figures = dict(machine), {}, {}
        print(", ".join(f"{name} {value}" for name, value in machine.items()))

    def race(self, title: str, timings: Mapping[str, Timing], base: str) -> None:
        self.races[title] = {
            name: timing._asdict() | {"ratio": timing.seconds / timings[base].seconds}
            for name, timing in timings.items()
        }
        print(f"\n{title}")
        for name, row in self.races[title].items():
            memory = f"{row['megabytes']:6.0f} MB" if row["megabytes"] else ""
            spread = f"({row['fastest']:.3g} to {row['slowest']:.3g})"
            print(
                f"  {name:<44}{row['seconds']:9.4g} s {spread:<24}{row['ratio']:7.2f} x {memory}",
                flush=True,
            )

    def figure(
        self, name: str, value: float, at_least: float = -math.inf, at_most: float = math.inf
    ) -> None:
        """Print a figure, and whether it meets its target. The run goes on either way."""
        limits = {"at least": at_least, "at most": at_most}
        target = next((f"{words} {n:g}" for words, n in limits.items() if math.isfinite(n)), None)
        is_met = bool(at_least <= value <= at_most)
        self.figures[name] = {"value": value, "target": target, "met": is_met if target else None}
        verdict = f"  ({target}: {'met' if is_met else 'MISSED'})" if target else ""
        print(f"  > {name}: {value:.3g}{verdict}", flush=True)

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "speed.json").write_text(json.dumps(vars(self), indent=1))
        print(f"\nWrote speed.json in {folder}" + ", and speed.png" * bool(self.races))
        if not self.races:
            return
        heights = [len(rows) + 2.5 for rows in self.races.values()]
        options = {"height_ratios": heights, "squeeze": False, "layout": "constrained"}
        figure, panels = plt.subplots(
            len(heights), figsize=(9, 0.24 * sum(heights) + 0.3), **options
        )
        for axes, (title, rows) in zip(panels[:, 0], self.races.items(), strict=True):
            bars = axes.barh(list(rows), [row["seconds"] for row in rows.values()], color="#3b6ea5")
            axes.bar_label(bars, [f" {row['ratio']:.2f} x" for row in rows.values()], fontsize=8)
            axes.set_title(title, loc="left", fontsize=10)
            axes.set(xlabel="median time (s)", xmargin=0.12)
            axes.invert_yaxis()
        figure.savefig(folder / "speed.png", dpi=100)
