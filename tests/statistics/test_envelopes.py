import tracemalloc

import numpy as np
import pytest

from uspcal.statistics.envelopes import Envelope

TAIL = (1 - 0.95) / 2


@pytest.mark.parametrize("method", ["linear", "weibull"])
@pytest.mark.parametrize("draws", [1, 2, 6, 7, 39, 40, 199, 1000, 4001])
@pytest.mark.parametrize("blocks", [1, 3, 150])
def test_the_limits_are_numpys_on_all_the_samples_to_the_last_bit(method, draws, blocks):
    normal = np.random.default_rng(draws).standard_normal(draws)
    samples = np.column_stack([normal, normal.round(), np.sort(normal), np.sort(normal)[::-1]])
    for room in (draws, 3 * draws):
        envelope = Envelope(room, method)
        for block in np.array_split(samples, blocks):
            envelope.add(block)
        assert np.array_equal(envelope.limits(), np.quantile(samples, [TAIL, 1 - TAIL], axis=0, method=method))


def test_it_holds_a_fraction_of_the_samples():
    rng, envelope = np.random.default_rng(1), Envelope(50_000, "linear")
    tracemalloc.start()
    for _ in range(100):
        envelope.add(rng.standard_normal((500, 20)))
    envelope.limits()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000 * 20 * 8 / 3
