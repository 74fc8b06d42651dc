"""What the annuities themselves give cause to doubt."""

from collections.abc import Iterator

import numpy as np

from uspcal.data.annuities import Annuities
from uspcal.findings import Finding, Message

_FEWEST_NEW_ANNUITIES = 10


def annuity_doubts(annuities: Annuities) -> Iterator[Finding]:
    """Rises that are probably no revisions."""
    increases = annuities.increases()
    if indexed := increases.years[2 * increases.counts > increases.compared].tolist():
        message = Message(
            "Most annuities rise in {years}, as they would with indexation, whereas the method may not be used for "
            "annuities that bear a material inflation risk.",
            years=indexed,
        )
        yield Finding("warning", "annuities_indexed", message)
    elif len(increases.years):
        continues = annuities.continues
        is_second_year = continues & ~np.roll(continues, 1) & (annuities.years > increases.years[0])
        new, risen = int(is_second_year.sum()), int(annuities.rises[is_second_year].sum())
        if new >= _FEWEST_NEW_ANNUITIES and 2 * risen > new:
            message = Message(
                "Of {new:num0} new annuities, {risen:num0} rise in their second year, which is no revision if the "
                "first amount covers only part of a year.",
                new=new,
                risen=risen,
            )
            yield Finding("warning", "annuities_part_year", message)
