"""The stretches of a window without records, by the rule of io/run/series/gaps.cpp."""
import numpy as np

from .durations import readable_unit
from .errors import warn

Span = tuple[float, float]


def find_gaps(times: np.ndarray, window: Span) -> list[Span]:
    """`times` ascend, and may lie outside the window. A change of their pace is no gap."""
    begin, end = window
    spans = [window]
    if times.size > 1:
        lengths = np.diff(times)
        usual = float(np.median(lengths))
        padded = np.pad(lengths, 1)
        is_gap = (lengths > 2.5 * usual) & ((lengths > 2.5 * np.maximum(padded[:-2], padded[2:]))
                                            | (lengths > (end - begin) / 10))
        spans = list(zip(times[:-1][is_gap], times[1:][is_gap]))
        if times[0] - begin > 1.5 * max(lengths[0], usual):
            spans.insert(0, (begin, times[0]))
        if end - times[-1] > 1.5 * max(lengths[-1], usual):
            spans.append((times[-1], end))
    parts = [(max(first, begin), min(last, end)) for first, last in spans]
    return [(first, last) for first, last in parts if last - first > 0.01 * (end - begin)]


def missing_time(times: np.ndarray, window: Span) -> float:
    return sum(last - first for first, last in find_gaps(times, window))


def warn_of_gaps(records: str, times: np.ndarray, window: Span) -> None:
    """`records` is a plural, such as "the snapshots"."""
    if gaps := find_gaps(times, window):
        first, last = max(gaps, key=lambda gap: gap[1] - gap[0])
        unit = readable_unit(last)
        share = missing_time(times, window) / (window[1] - window[0])
        which = "a gap" if len(gaps) == 1 else f"{len(gaps)} gaps, the longest"
        warn(f"{records} miss {share:.0%} of the window, with {which} from "
             f"{first / unit.size:.5g} to {unit.text(last)}")
