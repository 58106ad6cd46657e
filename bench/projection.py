#!/usr/bin/python3
"""Projects the cost of a step on many ranks from its counts of work and messages.

This is a model, not a measurement. The tests hold its counts against those of `stiles bench`.
"""
import argparse
import math
from dataclasses import dataclass

# From a profile of E1 on one rank: the shares of a step that are repeated in ghost cells, by how
# many more rows and planes they cover; and the shares of the sweep and of the pressure solve.
REPEATED_SHARE = {8: 0.03, 6: 0.13, 4: 0.10, 3: 0.20, 2: 0.14, 1: 0.11}
SWEEP_SHARE = 0.75
SOLVE_SHARE = 0.18
# As in the solver.
SLABS = 4
BATCHES = 18


@dataclass
class Traffic:
    messages: float
    bytes: float

    def __add__(self, other: "Traffic") -> "Traffic":
        return Traffic(self.messages + other.messages, self.bytes + other.bytes)


@dataclass
class Rank:
    """An inner rank with the largest block, in double precision."""

    grid: tuple[int, int, int]
    layout: tuple[int, int]
    iterations: float

    @property
    def block(self) -> tuple[int, int]:
        return (math.ceil(self.grid[0] / self.layout[0]), math.ceil(self.grid[1] / self.layout[1]))

    def ghosts(self, more: int) -> int:
        """Ghost points, for so many more planes and rows in all."""
        radii, latitudes = self.block
        return ((radii + more) * (latitudes + more) - radii * latitudes) * self.grid[2]

    def flow_ghosts(self) -> Traffic:
        """They leave slab by slab during the sweep, and are due after the pressure solve."""
        slabs = [plane * SLABS // self.block[0] for plane in range(self.block[0])]
        messages = 3 * len(set(slabs[:3])) + 2 * len(set(slabs)) + 3 * len(set(slabs[-3:]))
        return Traffic(messages, 4 * 8 * self.ghosts(6))

    def last_flow_ghosts(self) -> Traffic:
        """Those that leave as the sweep ends: the top planes, and the sides of the last slab."""
        circles = 3 * (self.block[1] + 6) + 6 * self.block[0] / SLABS
        return Traffic(5, 4 * 8 * circles * self.grid[2])

    def awaited_ghosts(self) -> Traffic:
        """Of the velocity for its divergence, of each iterate, and of the solution."""
        return (Traffic(4, 8 * 2 * sum(self.block) * self.grid[2])
                + Traffic(8 * self.iterations, self.iterations * 4 * self.ghosts(4))
                + Traffic(8, 4 * self.ghosts(8)))

    def halo(self) -> Traffic:
        return self.flow_ghosts() + self.awaited_ghosts()

    def relay(self) -> Traffic:
        """What the solves in latitude hand on, to both sides."""
        columns = self.grid[2] / self.layout[0]
        return Traffic(2 * self.iterations * min(BATCHES, self.grid[0]),
                       2 * self.iterations * 4 * 2 * self.grid[0] * columns)

    def transpose(self) -> Traffic:
        leaving = math.prod(self.block) * self.grid[2] * (1 - 1 / self.layout[0])
        return self.relay() + Traffic(2 * self.iterations * (self.layout[0] - 1),
                                      2 * self.iterations * 4 * leaving)

    def reductions(self) -> float:
        return 3 + 2 * self.iterations

    def work(self) -> float:
        """In points, with what the sweeps repeat."""
        repeated = sum(share * self.ghosts(more) for more, share in REPEATED_SHARE.items())
        return math.prod(self.block) * self.grid[2] + repeated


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
    parser.add_argument("--copy-rate", type=float, default=1e10,
                        help="bytes per second that a rank packs or unpacks")
    options = parser.parse_args()
    grid = (options.grid[0], options.grid[1], options.grid[2])

    def seconds(traffic: Traffic) -> float:
        return float(traffic.messages * options.latency + traffic.bytes / options.bandwidth)

    print("| Ranks | Layout | Compute | Halo | Hidden | Transposes | Reductions | Step "
          "| Efficiency |")
    print("|---|---|---|---|---|---|---|---|---|")
    for ranks in options.ranks:
        layouts = [(parts, ranks // parts) for parts in range(1, ranks + 1) if ranks % parts == 0]
        rank = Rank(grid, min(layouts, key=lambda cut: largest_block(grid, cut)),
                    options.iterations)
        ideal = math.prod(grid) * options.ns * 1e-9 / ranks
        compute = rank.work() * options.ns * 1e-9
        # The flow's ghosts travel while the rank computes, and not while it waits for others.
        solve = SOLVE_SHARE * ideal
        late = max(0, seconds(rank.last_flow_ghosts()) - solve,
                   seconds(rank.flow_ghosts()) - solve - SWEEP_SHARE * (1 - 1 / SLABS) * compute)
        halo = late + seconds(rank.awaited_ghosts()) + 2 * rank.halo().bytes / options.copy_rate
        # The first batch of a relay must pass all ranks of a meridian, there and back.
        transposes = (seconds(rank.transpose())
                      + seconds(rank.relay()) * (rank.layout[1] - 1) / BATCHES)
        reductions = rank.reductions() * math.log2(ranks) * options.latency
        step = compute + halo + transposes + reductions
        times = [compute, halo, seconds(rank.flow_ghosts()) - late, transposes, reductions, step]
        print(f"| {ranks} | {rank.layout[0]} × {rank.layout[1]} | "
              f"{' | '.join(f'{1e3 * time:.2f}' for time in times)} | {ideal / step:.0%} |")


if __name__ == "__main__":
    main()
