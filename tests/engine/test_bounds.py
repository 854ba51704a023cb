import numpy as np
import pytest
from bounds import CHECKED


@pytest.mark.bounds
@pytest.mark.skipif(not CHECKED, reason="only for scripts/check_bounds")
def test_an_index_out_of_bounds_fails_in_a_checked_kernel():
    from trainpath.engine.solving.compiled import entry_point, inlined, kernel

    @inlined
    def departure_s(calls, index):
        return calls[index]["departure_s"]

    @kernel
    def next_departure_s(calls, index):
        return departure_s(calls, index + 1)

    @entry_point
    def look(calls, index):
        return next_departure_s(calls, index)

    calls = np.zeros(4, [("departure_s", np.int32)])[:3]
    assert look(calls, 1) == 0
    with pytest.raises(IndexError):
        look(calls, 2)
