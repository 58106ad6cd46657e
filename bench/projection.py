#!/usr/bin/python3
"""Projects the cost of a step on many cores from its counts of work and messages.

This is a model, not a measurement. The tests hold its counts against those of `stiles bench`, and
bench/loopback.py holds its times against a run.
"""
import argparse
import math
from dataclasses import dataclass

# From a profile of E1 on one core. The shares of a step that a tile repeats around itself, by how
# many more rows and planes they cover:
REPEATED_IN_TILES = {6: 0.08, 4: 0.11, 3: 0.19, 2: 0.14, 1: 0.11}
# The shares that a rank repeats in its ghosts, by the number of layers:
REPEATED_IN_GHOSTS = {4: 0.02, 3: 0.04}
SWEEP_SHARE = 0.70
SOLVE_SHARE = 0.24
MERIDIONAL_SHARE = 0.04
# Seconds, assumed: to start and await a rank's threads, and for one of them to add up the rows.
MEETING = 1e-6
MEETING_PER_THREAD = 1e-7
SERIAL_SUM_PER_ROW = 1.5e-9
# As in the solver.
SLABS = 4
BATCHES = 18

Pair = tuple[int, int]


@dataclass
class Traffic:
    messages: float
    bytes: float

    def __add__(self, other: "Traffic") -> "Traffic":
        return Traffic(self.messages + other.messages, self.bytes + other.bytes)


def part_of(size: Pair, layout: Pair) -> Pair:
    return (math.ceil(size[0] / layout[0]), math.ceil(size[1] / layout[1]))


def layouts(parts: int) -> list[Pair]:
    return [(n, parts // n) for n in range(1, parts + 1) if parts % n == 0]


def tile_layout(size: Pair, threads: int) -> Pair:
    """This and the next choose as core/decomposition.cpp does."""
    return min(layouts(threads), key=lambda cut: math.prod(side + 3 for side in part_of(size, cut)))


def choose_layout(size: Pair, ranks: int) -> Pair:
    wide = [cut for cut in layouts(ranks) if size[1] >= 32 * cut[1]]
    return min([tile_layout(size, ranks), *wide])


def sides(layout: Pair) -> Pair:
    """How many neighbours an inner part has, in radius and in latitude."""
    return (min(layout[0] - 1, 2), min(layout[1] - 1, 2))


@dataclass
class Rank:
    """An inner rank with the largest block, in double precision."""

    grid: tuple[int, int, int]
    layout: Pair
    iterations: float
    threads: int = 1

    @property
    def block(self) -> Pair:
        return part_of(self.grid[:2], self.layout)

    @property
    def neighbours(self) -> int:
        return math.prod(count + 1 for count in sides(self.layout)) - 1

    @property
    def batches(self) -> int:
        return min(BATCHES, math.ceil(self.grid[0] / self.threads))

    def around(self, size: Pair, layers: float, at: Pair) -> float:
        """The points in so many layers, on `at` sides of a part."""
        wider = (size[0] + at[0] * layers) * (size[1] + at[1] * layers)
        return (wider - math.prod(size)) * self.grid[2]

    def ghosts(self, layers: int) -> float:
        return self.around(self.block, layers, sides(self.layout))

    def flow_ghosts(self) -> Traffic:
        """They are due after the pressure solve. One thread sends them in slabs as it sweeps."""
        slabs = [plane * SLABS // self.block[0] for plane in range(self.block[0])]
        radial, meridional = sides(self.layout)
        ends = sum([len(set(slabs[:3])), len(set(slabs[-3:]))][:radial])
        return Traffic((meridional + 1) * ends + meridional * len(set(slabs)), 32 * self.ghosts(3))

    def last_flow_ghosts(self) -> Traffic:
        """Those that leave as the sweep ends: the top planes, and the sides of the last slab."""
        if self.threads > 1:
            return self.flow_ghosts()
        radial, meridional = sides(self.layout)
        slab = (math.ceil(self.block[0] / SLABS), self.block[1])
        return Traffic(5, 32 * self.around(slab, 3, (min(radial, 1), meridional)))

    def awaited_ghosts(self) -> Traffic:
        """Of the velocity for its divergence, of each iterate, and of the solution."""
        radial, meridional = sides(self.layout)
        circles = radial * self.block[1] + meridional * self.block[0]
        return (Traffic(radial + meridional, 8 * circles * self.grid[2])
                + Traffic(self.neighbours * self.iterations, self.iterations * 4 * self.ghosts(2))
                + Traffic(self.neighbours, 4 * self.ghosts(4)))

    def halo(self) -> Traffic:
        return self.flow_ghosts() + self.awaited_ghosts()

    def relay(self) -> Traffic:
        """What the solves in latitude hand on."""
        times = sides(self.layout)[1] * self.iterations
        return Traffic(times * self.batches,
                       times * 8 * self.grid[0] * self.grid[2] / self.layout[0])

    def transpose(self) -> Traffic:
        leaving = math.prod(self.block) * self.grid[2] * (1 - 1 / self.layout[0])
        return self.relay() + Traffic(2 * self.iterations * (self.layout[0] - 1),
                                      2 * self.iterations * 4 * leaving)

    def reductions(self) -> float:
        return 3 + 2 * self.iterations

    def meetings(self) -> float:
        """How often its threads are started and awaited."""
        relays = 2 * self.batches if self.layout[1] > 1 else 1
        return 0 if self.threads == 1 else 12 + (11 + relays) * self.iterations

    def work(self) -> float:
        """Of its busiest thread, in points, with what that repeats."""
        tiles = tile_layout(self.block, self.threads)
        tile = part_of(self.block, tiles)
        inner = sides((self.layout[0] * tiles[0], self.layout[1] * tiles[1]))
        outer = (min(sides(self.layout)[0], 2 if tiles[0] == 1 else 1),
                 min(sides(self.layout)[1], 2 if tiles[1] == 1 else 1))
        return (math.prod(tile) * self.grid[2]
                + sum(share * self.around(tile, more / 2, inner)
                      for more, share in REPEATED_IN_TILES.items())
                + sum(share * self.around(tile, layers, outer)
                      for layers, share in REPEATED_IN_GHOSTS.items()))


@dataclass
class Machine:
    """The rates are those of one core. A rank has those of all its threads."""

    ns: float
    latency: float
    bandwidth: float
    copy_rate: float = 1e10
    overlap: bool = True

    def step(self, rank: Rank) -> dict[str, float]:
        """Seconds, by what they are spent on."""
        def seconds(traffic: Traffic) -> float:
            return traffic.messages * self.latency + traffic.bytes / (rank.threads * self.bandwidth)

        compute = rank.work() * self.ns * 1e-9
        ideal = self.ideal(rank)
        # The flow's ghosts travel while the rank computes, and not while it waits for others.
        late = max(0, seconds(rank.last_flow_ghosts()) - SOLVE_SHARE * ideal,
                   seconds(rank.flow_ghosts()) - SOLVE_SHARE * ideal
                   - SWEEP_SHARE * (1 - 1 / SLABS) * compute)
        copies = 2 * rank.halo().bytes / (rank.threads * self.copy_rate)
        # The first batch of a relay must pass all ranks of a meridian, there and back.
        filling = ((seconds(rank.relay()) + MERIDIONAL_SHARE * ideal)
                   * (rank.layout[1] - 1) / rank.batches)
        return {"Compute": compute,
                "Halo": ((late if self.overlap else seconds(rank.flow_ghosts()))
                         + seconds(rank.awaited_ghosts()) + copies),
                "Transposes": seconds(rank.transpose()) + filling,
                "Waits": (rank.reductions() * math.log2(math.prod(rank.layout)) * self.latency
                          + rank.meetings() * (MEETING + rank.threads * MEETING_PER_THREAD)
                          + rank.reductions() * math.prod(rank.block) * SERIAL_SUM_PER_ROW)}

    def ideal(self, rank: Rank) -> float:
        return math.prod(rank.grid) * self.ns * 1e-9 / (math.prod(rank.layout) * rank.threads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grid", type=int, nargs=3, default=[201, 256, 512])
    parser.add_argument("--cores", "--ranks", type=int, nargs="+", default=[64, 512])
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 16, 32, 64], help="in a rank")
    parser.add_argument("--ns", type=float, required=True, help="per point and step on one core")
    parser.add_argument("--iterations", type=float, default=2)
    parser.add_argument("--latency", type=float, default=2e-6, help="seconds per message")
    parser.add_argument("--bandwidth", type=float, default=2e9, help="bytes per second and core")
    parser.add_argument("--copy-rate", type=float, default=1e10,
                        help="bytes per second that a core packs or unpacks")
    options = parser.parse_args()
    grid = (options.grid[0], options.grid[1], options.grid[2])
    machine = Machine(options.ns, options.latency, options.bandwidth, options.copy_rate)

    print("| Cores | Threads in a rank | Layout of the ranks | Compute | Halo | Transposes | Waits "
          "| Step | Efficiency |")
    print("|---" * 9 + "|")
    for cores in options.cores:
        for threads in (count for count in options.threads if cores % count == 0):
            rank = Rank(grid, choose_layout(grid[:2], cores // threads), options.iterations,
                        threads)
            times = list(machine.step(rank).values())
            print(f"| {cores} | {threads} | {rank.layout[0]} × {rank.layout[1]} | "
                  f"{' | '.join(f'{1e3 * time:.2f}' for time in [*times, sum(times)])} | "
                  f"{machine.ideal(rank) / sum(times):.0%} |")


if __name__ == "__main__":
    main()
