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


def mean(ratios, peer):
    values = [
        by_peer[peer].median
        for (name, op), by_peer in ratios.items()
        if peer in by_peer and op != "compile" and name not in LEFT_OUT_OF_MEAN
    ]
    return number(statistics.geometric_mean(values)) if values else None


def ratio_table(ratios, peers):
    """`ratios` maps each case's name and operation to its Ratio for each peer."""
    rows = [[name, *map(by_peer.get, peers)] for (name, _), by_peer in ratios.items()]
    return table(
        [["case", *peers], *rows, ["geometric mean", *(mean(ratios, peer) for peer in peers)]]
    )


def draw_chart(by_language, path):
    import matplotlib.pyplot as plot

    plot.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "posixre", "font.size": 9}
    figure, panels = plot.subplots(1, len(by_language), figsize=(11, 8), sharey=True, squeeze=False)
    for panel, (language, (ratios, peers)) in zip(panels[0], by_language.items(), strict=True):
        for peer, marker in zip(peers, "osD^v", strict=False):
            points = [
                (each[peer].median, row) for row, each in enumerate(ratios.values()) if peer in each
            ]
            panel.scatter(*zip(*points, strict=True), label=peer, marker=marker, s=18)
        panel.set_yticks(range(len(ratios)), [name for name, _ in ratios])
        panel.set(
            xscale="log", xlabel=f"{language}: times as fast as the peer", ylim=(len(ratios), -1)
        )
        panel.xaxis.set_major_formatter("{x:g}")
        panel.axvline(1, color="black", linewidth=1)
        panel.grid(axis="y", alpha=0.3)
        panel.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    figure.tight_layout()
    figure.savefig(path, metadata={"Date": None, "Creator": None})
