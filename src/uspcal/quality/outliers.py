"""Checks for figures far from their peers. They invite an explanation: real data have large claims and bad years."""

from collections.abc import Iterator

import numpy as np

from uspcal.data import Flags, Floats, History, Series, Triangle
from uspcal.findings import Message
from uspcal.quality.outcome import Check, Named, QualityCheck, first_few

FACTORS = Check("accurate", "outlying_factors", Message("Outlying development factors"), "note")
RATIOS = Check("accurate", "outlying_ratios", Message("Outlying ratios"), "note")
VOLUME_BREAKS = Check("appropriate", "volume_breaks", Message("Breaks in volume"), "note")

# validation/data_quality.py measures how often these flag sound data.
FACTOR_DEVIATIONS = 8.0
LEAST_MULTIPLE = 1.5  # of the median, either way: among peers that hardly move, any change is many deviations
FEWEST_FACTORS = 6
FIRST_POOLED_COLUMN = 3  # earlier factors differ too much from one column to the next
FEWEST_RATIOS = 5
BREAK_MULTIPLE = 1.5

_MAD_TO_DEVIATION = 1.4826  # 1 over the upper quartile of the normal law
_TINY = 1e-9  # stands for a figure of 0 or less, which has no logarithm


def check_factors(triangles: Named[Triangle]) -> QualityCheck:
    compared, outliers = 0, []
    for name, triangle in triangles:
        opening, closing = triangle.values[:, :-1], triangle.values[:, 1:]
        factors = closing / np.where(opening > 0, opening, np.nan)
        for peers in _peer_groups(~np.isnan(factors)):
            values, cells = factors[peers], np.argwhere(peers).tolist()
            compared += len(values)
            for index, distance in _outlying(values, FACTOR_DEVIATIONS):
                row, column = cells[index]
                message = Message(
                    "{factor:num2} against a median of {median:num2} (accident year {year}, development year "
                    "{start} to {end}, {name})",
                    factor=float(values[index]),
                    median=float(np.median(values)),
                    year=int(triangle.origins[row]),
                    start=column,
                    end=column + 1,
                    name=name,
                )
                outliers.append((distance, message))
    if not compared:
        return FACTORS.not_checked(
            Message("No development year has the {count} factors that a comparison needs.", count=FEWEST_FACTORS)
        )
    if outliers:
        return FACTORS.flagged(
            Message(
                "Of the {count:num0} development factors compared, some lie far from the others of their "
                "development year, namely {outliers}.",
                count=compared,
                outliers=_farthest(outliers),
            )
        )
    return FACTORS.passed(
        Message(
            "Of {count:num0} factors compared, none is far from the median of its development year.", count=compared
        )
    )


def check_ratios(histories: Named[History]) -> QualityCheck:
    """Looks for outlying ratios: loss over premium, or closing estimate and payments over opening estimate."""
    compared, outliers = 0, []
    for name, whole in histories:
        history = whole.select(whole.exposure > 0)
        if len(history) < FEWEST_RATIOS:
            continue
        ratios = history.outcome / history.exposure
        compared += len(ratios)
        for index, distance in _outlying(ratios, ratio_deviations(len(ratios))):
            message = Message(
                "{ratio:pct0} against a median of {median:pct0} ({year}, {name})",
                ratio=float(ratios[index]),
                median=float(np.median(ratios)),
                year=int(history.years[index]),
                name=name,
            )
            outliers.append((distance, message))
    if not compared:
        return RATIOS.not_checked(
            Message("No history has the {count} years that a comparison needs.", count=FEWEST_RATIOS)
        )
    if outliers:
        return RATIOS.flagged(
            Message(
                "Of the {count:num0} loss or run-off ratios compared, some lie far from those of the other "
                "years, namely {outliers}.",
                count=compared,
                outliers=_farthest(outliers),
            )
        )
    return RATIOS.passed(
        Message(
            "Of {count:num0} loss or run-off ratios compared, none is far from the median of its history.",
            count=compared,
        )
    )


def ratio_deviations(years: int) -> float:
    """How many deviations make a ratio an outlier.

    The bar is higher for a short history, whose spread is poorly known.
    """
    return 3 + 45 / years


def check_volume_breaks(volumes: Named[Series]) -> QualityCheck:
    changes = []
    for name, volume in volumes:
        before, after = volume.values[:-1], volume.values[1:]
        for index in np.flatnonzero((np.diff(volume.years) == 1) & (before > 0)).tolist():
            multiple = float(after[index] / before[index])
            message = Message(
                "{change:+pct0} in {year} ({name})", change=multiple - 1, year=int(volume.years[index + 1]), name=name
            )
            changes.append((max(multiple, 1 / max(multiple, _TINY)), message))
    if not changes:
        return VOLUME_BREAKS.not_checked(Message("No yearly premiums or best estimates were supplied."))
    if breaks := [change for change in changes if change[0] > BREAK_MULTIPLE]:
        return VOLUME_BREAKS.flagged(
            Message(
                "The earlier years may not be representative of today's business, because the premium or the "
                "opening best estimate changes by {breaks}.",
                breaks=_farthest(breaks),
            )
        )
    return VOLUME_BREAKS.passed(
        Message(
            "No premium or opening best estimate rises by more than {rise:pct0} or falls by more than {fall:pct0} in "
            "a year.",
            rise=BREAK_MULTIPLE - 1,
            fall=1 - 1 / BREAK_MULTIPLE,
        )
    )


def _peer_groups(known: Flags) -> Iterator[Flags]:
    """Each column that is long enough; then the short, late ones together."""
    columns = np.arange(known.shape[1])
    long_enough = known.sum(axis=0) >= FEWEST_FACTORS
    yield from (known & (columns == column) for column in columns[long_enough])
    late = known & ~long_enough & (columns >= FIRST_POOLED_COLUMN)
    if late.sum() >= FEWEST_FACTORS:
        yield late


def _outlying(values: Floats, deviations: float) -> list[tuple[int, float]]:
    """Positions, and distances from the median in logarithms. Unlike a variance, the scale ignores the outliers."""
    logs = np.log(np.maximum(values, _TINY))
    distances = np.abs(logs - np.median(logs))
    bar = max(deviations * _MAD_TO_DEVIATION * float(np.median(distances)), float(np.log(LEAST_MULTIPLE)))
    return [(index, float(distances[index])) for index in np.flatnonzero(distances > bar).tolist()]


def _farthest(found: list[tuple[float, Message]]) -> tuple[Message, ...]:
    return first_few(message for _, message in sorted(found, key=lambda item: -item[0]))
