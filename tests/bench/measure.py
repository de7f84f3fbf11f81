"""Timing contenders in turns, so that a noisy machine slows them alike."""

import statistics
from dataclasses import dataclass

TURN_SECONDS = 0.01
ROUNDS = 9
SLOW_SECONDS = 0.3  # a contender this slow is timed in the first three rounds only


@dataclass
class Ratio:
    """How many times as fast as a peer: the median of the rounds, and their quartiles."""

    median: float
    low: float
    high: float

    @classmethod
    def of(cls, their_times, our_times):
        ratios = [theirs / ours for theirs, ours in zip(their_times, our_times, strict=False)]
        low, median, high = statistics.quantiles(ratios, n=4, method="inclusive")
        return cls(median, low, high)


def time_in_turns(contenders, turn_seconds=TURN_SECONDS):
    """Returns each contender's result, and its seconds for one run in each round."""
    results, repeats = {}, {}
    for name, contender in contenders.items():
        results[name], seconds = contender.run(1)
        repeats[name] = 1
        while seconds < turn_seconds:
            repeats[name] *= 2
            seconds = contender.run(repeats[name])[1]
    times = {name: [] for name in contenders}
    for round_number in range(ROUNDS):
        for name, contender in contenders.items():
            if round_number < 3 or times[name][0] < SLOW_SECONDS:
                times[name].append(contender.run(repeats[name])[1] / repeats[name])
    return results, times
