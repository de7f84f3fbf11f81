"""The results as Markdown tables and as a chart."""

import statistics

from measure import Ratio

# Backtrackers are so slow on a word list that it would flatter the mean.
LEFT_OUT_OF_MEAN = {"alt-dict"}


def number(value):
    return f"{value:.0f}" if value >= 10 else f"{value:.1f}" if value >= 2 else f"{value:.2f}"


def cell(value):
    if not isinstance(value, Ratio):
        return (value or "-").replace("|", r"\|")
    text = f"{number(value.median)} ±{(value.high - value.low) / value.median * 50:.0f}%"
    return f"**{text}**" if value.median < 1 else text


def table(rows):
    lines = [" | ".join(map(cell, row)) for row in rows]
    lines.insert(1, " | ".join(["---"] * len(rows[0])))
    return "\n".join(f"| {line} |" for line in lines)


def searching(ratios, peer):
    """The ratios that go into a mean."""
    return [
        by_peer[peer].median
        for (name, op), by_peer in ratios.items()
        if peer in by_peer and op != "compile" and name not in LEFT_OUT_OF_MEAN
    ]


def mean(ratios, peer):
    values = searching(ratios, peer)
    return number(statistics.geometric_mean(values)) if values else None


def ratio_table(ratios, peers):
    """`ratios` maps each case's name and operation to its Ratio for each peer."""
    rows = [[name, *map(by_peer.get, peers)] for (name, _), by_peer in ratios.items()]
    return table(
        [["case", *peers], *rows, ["geometric mean", *(mean(ratios, peer) for peer in peers)]]
    )


def draw_chart(by_workload, path):
    """`by_workload` maps each row's label to the ratios of its cases."""
    import matplotlib.pyplot as plot

    plot.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "posixre", "font.size": 9}
    figure, panel = plot.subplots(figsize=(8, 1 + len(by_workload) / 4))
    panel.boxplot(list(by_workload.values()), orientation="horizontal", whis=(0, 100))
    panel.set_yticks(range(1, len(by_workload) + 1), list(by_workload))
    panel.set(xscale="log", xlabel="times as fast as the peer: worst, quartiles and best")
    panel.invert_yaxis()
    panel.xaxis.set_major_formatter("{x:g}")
    panel.axvline(1, color="black", linewidth=1)
    panel.grid(axis="x", alpha=0.3)
    figure.tight_layout()
    figure.savefig(path, metadata={"Date": None, "Creator": None})
