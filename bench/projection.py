#!/usr/bin/python3
"""Projects the cost of a step on many ranks from its counts of work and messages.

This is a model, not a measurement. The tests hold its counts against those of `stiles bench`.
"""
import argparse
import math
from dataclasses import dataclass

# Shares of a step on one rank that a sweep repeats in ghost cells, by how many layers it reaches.
REPEATED_SHARE = {2: 0.08, 1: 0.50}


@dataclass
class Traffic:
    messages: float
    bytes: float


@dataclass
class Rank:
    """An inner rank with the largest block, in double precision."""

    grid: tuple[int, int, int]
    layout: tuple[int, int]
    iterations: float

    @property
    def block(self) -> tuple[int, int]:
        return (math.ceil(self.grid[0] / self.layout[0]), math.ceil(self.grid[1] / self.layout[1]))

    def ghosts(self, planes: int, rows: int) -> int:
        """Ghost circles, for so many more planes and rows in all."""
        radii, latitudes = self.block
        return (radii + planes) * (latitudes + rows) - radii * latitudes

    def halo(self) -> Traffic:
        potentials = self.iterations + 1
        fluxes = self.ghosts(6, 6) + self.ghosts(4, 5) + self.ghosts(5, 4)
        circles = (4 * self.ghosts(6, 6) + fluxes + 5 * self.ghosts(2, 2)
                   + potentials * self.ghosts(4, 4))
        return Traffic(8 * (4 + potentials), 8 * self.grid[2] * circles)

    def transpose(self) -> Traffic:
        values = math.prod(self.block) * self.grid[2]
        leaving = sum(1 - 1 / parts for parts in self.layout)
        return Traffic(2 * self.iterations * (sum(self.layout) - 2),
                       2 * self.iterations * 4 * values * leaving)

    def reductions(self) -> float:
        return 4 + 2 * self.iterations

    def work(self) -> float:
        """In points, with what the sweeps repeat."""
        repeated = sum(share * self.ghosts(2 * layers, 2 * layers)
                       for layers, share in REPEATED_SHARE.items())
        return (math.prod(self.block) + repeated) * self.grid[2]


def largest_block(grid: tuple[int, int, int], layout: tuple[int, int]) -> int:
    """What the solver's choice of a layout makes least."""
    return math.prod(size + 3 for size in Rank(grid, layout, 0).block)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grid", type=int, nargs=3, default=[201, 256, 512])
    parser.add_argument("--ranks", type=int, nargs="+", default=[64, 128, 256, 512, 1024])
    parser.add_argument("--ns", type=float, required=True, help="per point and step on one rank")
    parser.add_argument("--iterations", type=float, default=2)
    parser.add_argument("--latency", type=float, default=2e-6, help="seconds per message")
    parser.add_argument("--bandwidth", type=float, default=2e9, help="bytes per second and rank")
    options = parser.parse_args()
    grid = (options.grid[0], options.grid[1], options.grid[2])

    def seconds(traffic: Traffic) -> float:
        return float(traffic.messages * options.latency + traffic.bytes / options.bandwidth)

    print("| Ranks | Layout | Compute | Halo | Transposes | Reductions | Step | Efficiency |")
    print("|---|---|---|---|---|---|---|---|")
    for ranks in options.ranks:
        layouts = [(parts, ranks // parts) for parts in range(1, ranks + 1) if ranks % parts == 0]
        rank = Rank(grid, min(layouts, key=lambda cut: largest_block(grid, cut)),
                    options.iterations)
        parts = [rank.work() * options.ns * 1e-9, seconds(rank.halo()), seconds(rank.transpose()),
                 rank.reductions() * math.log2(ranks) * options.latency]
        ideal = math.prod(grid) * options.ns * 1e-9 / ranks
        times = " | ".join(f"{1e3 * part:.2f} ms" for part in [*parts, sum(parts)])
        print(f"| {ranks} | {rank.layout[0]} × {rank.layout[1]} | {times} | "
              f"{ideal / sum(parts):.0%} |")


if __name__ == "__main__":
    main()
