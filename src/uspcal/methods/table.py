"""The one table of methods. Studies, results and dossiers list them in its order."""

from uspcal.methods.excess_of_loss.record import EXCESS_OF_LOSS
from uspcal.methods.lognormal.record import LOGNORMAL_GROSS, LOGNORMAL_NET, LOGNORMAL_RESERVE
from uspcal.methods.merz_wuthrich.record import MERZ_WUTHRICH
from uspcal.methods.record import Method, SegmentMethod
from uspcal.methods.revision.record import REVISION
from uspcal.methods.stop_loss.record import STOP_LOSS

_RECORDS: tuple[Method, ...] = (
    LOGNORMAL_GROSS,
    LOGNORMAL_NET,
    EXCESS_OF_LOSS,
    STOP_LOSS,
    LOGNORMAL_RESERVE,
    MERZ_WUTHRICH,
    REVISION,
)

METHODS = {method.name: method for method in _RECORDS}
SEGMENT_METHODS = {method.name: method for method in _RECORDS if isinstance(method, SegmentMethod)}
