from uspcal.study.methods import MethodSection
from uspcal.study.sources import RunoffHistorySource


class Trial(MethodSection):
    data_key = "history"

    history: RunoffHistorySource
