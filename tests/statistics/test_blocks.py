from threading import Event

import numpy as np
import pytest

from uspcal.progress import Stopped, watching
from uspcal.statistics.blocks import blocks, draw_in_blocks


@pytest.mark.parametrize("size", [0, 1, 7, 100, 101, 1000])
def test_blocks_give_the_numbers_of_one_draw_and_leave_the_stream_where_it_does(size):
    whole, parted = np.random.default_rng(1), np.random.default_rng(1)
    drawn = draw_in_blocks(lambda count: parted.standard_normal((count, 3)).T, 101, size)
    assert np.array_equal(drawn, whole.standard_normal((101, 3)).T)
    assert parted.random() == whole.random()


def test_a_run_stops_between_blocks():
    stop, done = Event(), []
    with watching(None, stop), pytest.raises(Stopped):
        for block in blocks(10, 4):
            done.append(block)
            stop.set()
    assert done == [slice(0, 4)]
