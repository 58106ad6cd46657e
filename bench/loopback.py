#!/usr/bin/python3
"""Holds the model of projection.py against two ranks that talk over TCP on this machine.

It times one core and the two ranks in turn. The model gets the speed of the first, and the latency
and bandwidth that `stiles bench` measures between the ranks. It needs Open MPI and two idle cores.
"""
import argparse
import json
import statistics
import subprocess
from typing import Any

from projection import Machine, Rank, choose_layout

OVER_TCP = ["mpirun", "-n", "2", "--mca", "pml", "ob1", "--mca", "btl", "self,tcp",
            "--mca", "btl_tcp_if_include", "lo"]
# Blocks as large as those of 64 and of 512 ranks in the projection, and a cut in radius.
GRIDS = [(25, 64, 512), (13, 16, 512), (51, 16, 256)]


def bench(launcher: list[str], program: str, grid: tuple[int, int, int]) -> dict[str, Any]:
    keys = {"grid.radius": grid[0], "grid.latitude": grid[1], "grid.longitude": grid[2],
            "numerics.threads": 1, "time.end": "100d"}
    words = [program, "bench", "--json", "--warm-up=10", "--steps=40",
             *(f"--set={key}={value}" for key, value in keys.items())]
    result: dict[str, Any] = json.loads(subprocess.check_output(launcher + words))
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="build/stiles")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    print("| Grid | Layout | Latency, µs | Bandwidth, GB/s | Efficiency, model | Measured |")
    print("|---" * 6 + "|")
    for grid in GRIDS:
        rows = []
        for _ in range(options.repeats):
            one, two = bench([], options.program, grid), bench(OVER_TCP, options.program, grid)
            rank = Rank(grid, choose_layout(grid[:2], 2), two["pressure_iterations"])
            # Here the cores themselves move the data, so no message hides behind their work.
            machine = Machine(one["ns_per_point_step"], two["network_latency"],
                              two["network_bandwidth"], overlap=False)
            rows.append((machine.latency * 1e6, machine.bandwidth / 1e9,
                         machine.ideal(rank) / sum(machine.step(rank).values()),
                         one["ns_per_point_step"] / two["ns_per_point_step"] / 2))
        latency, bandwidth, modelled, measured = map(statistics.median, zip(*rows))
        print(f"| {' × '.join(map(str, grid))} | {rank.layout[0]} × {rank.layout[1]} | "
              f"{latency:.0f} | {bandwidth:.1f} | {modelled:.0%} | {measured:.0%} |")


if __name__ == "__main__":
    main()
