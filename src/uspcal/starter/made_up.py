"""Made-up tables, drawn from the models that the methods assume. Each is a header and its rows."""

from collections.abc import Iterator, Sequence

import numpy as np

CLOSING_YEAR = 2025
_SEED = 3

Rows = list[Sequence[object]]


def history(rng: np.random.Generator, columns: str, years: int, latest: float, ratio: float, sigma: float) -> Rows:
    """The lognormal model of Annex XVII, with a volume that grows by 6% a year."""
    exposure = latest / 1.06 ** np.arange(years)[::-1] * np.append(rng.uniform(0.97, 1.03, years - 1), 1)
    variance = np.log1p((sigma / ratio) ** 2 * (0.5 + 0.5 * exposure.mean() / exposure))
    outcome = ratio * exposure * rng.lognormal(-variance / 2, np.sqrt(variance))
    labels = range(CLOSING_YEAR - years + 1, CLOSING_YEAR + 1)
    return [columns.split(), *zip(labels, map(round, exposure), map(round, outcome), strict=True)]


def net_of_reinsurance(gross: Rows, kept_share: float, damping: float) -> Rows:
    """A cover that takes a share of the premium and narrows the swings of the loss ratio."""
    years, premium, loss = np.array(gross[1:]).T
    mean_ratio = loss.sum() / premium.sum()
    net_loss = kept_share * premium * (mean_ratio + damping * (loss / premium - mean_ratio))
    return [gross[0], *zip(years.tolist(), map(round, kept_share * premium), map(round, net_loss), strict=True)]


def paid(
    rng: np.random.Generator, years: int, latest: float, factors: Sequence[float], noise: float
) -> list[list[int]]:
    """Mack's model, with gamma increments."""
    columns = [latest / 1.05 ** np.arange(years)[::-1] * rng.uniform(0.93, 1.07, years)]
    for step, factor in enumerate(factors):
        mean = (factor - 1) * columns[-1]
        shape = columns[-1] / columns[-1].mean() / (noise * (1 + step / 4)) ** 2
        columns.append(columns[-1] + rng.gamma(shape, mean / shape))
    return [[round(cell) for cell in row[: years - index]] for index, row in enumerate(np.transpose(columns))]


def wide(triangle: list[list[int]]) -> Rows:
    width, first = len(triangle[0]), CLOSING_YEAR - len(triangle) + 1
    rows = [[first + index, *row, *[""] * (width - len(row))] for index, row in enumerate(triangle)]
    return [["origin", *range(1, width + 1)], *rows]


def long(triangle: list[list[int]]) -> Rows:
    first = CLOSING_YEAR - len(triangle) + 1
    cells = [(first + i, j + 1, cell) for i, row in enumerate(triangle) for j, cell in enumerate(row)]
    return [["origin", "development", "amount"], *cells]


def claims(rng: np.random.Generator, years: int, each_year: int, median: float, spread: float) -> Rows:
    labels = np.repeat(np.arange(CLOSING_YEAR - years + 1, CLOSING_YEAR + 1), rng.poisson(each_year, years))
    amounts = rng.lognormal(np.log(median), spread, len(labels))
    return [
        ["year", "amount"],
        *((int(year), round(float(amount), 2)) for year, amount in zip(labels, amounts, strict=True)),
    ]


def sample_sheets() -> Iterator[tuple[str, str, Rows]]:
    """Each sheet's name, explanation and rows. Workbooks already written are recognised by these figures: keep them."""
    rng = np.random.default_rng(_SEED)
    yield (
        "Premium history",
        "Net earned premium, and net loss (paid plus best estimate) at the end of the accident year itself.",
        history(rng, "year premium loss", 12, 48_000, 0.76, 0.06),
    )
    yield (
        "Run-off history",
        "Net best estimate of claims at the start of the year; for the same claims, that at its end plus the payments.",
        history(rng, "year opening closing_plus_paid", 12, 58_000, 0.99, 0.06),
    )
    factors = [1.95, 1.25, 1.12, 1.07, 1.04, 1.02, 1.01, 1.005, 1.002, 1.001, 1.0005]
    yield (
        "Net paid",
        "Cumulative net payments with expenses: accident years down, development years across. Leave the future blank.",
        wide(paid(rng, 12, 12_000, factors, 0.15)),
    )
    yield (
        "Claims",
        "Every claim, small ones too, by year of reporting, at its ultimate amount as estimated in that year.",
        claims(rng, 8, 60, 40, 1.4),
    )
