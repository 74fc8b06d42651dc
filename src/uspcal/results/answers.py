"""The answers to what a supervisor will ask of a method's figure."""

from typing import Literal

from uspcal.findings import Message
from uspcal.results.record import Record

Question = Literal["trend", "hindsight", "year", "adjustment", "volume"]
Weight = Literal["material", "not_material", "unanswered"]

MATERIAL_MOVE = 0.2  # of the estimate


class Answer(Record):
    id: Question
    question: Message
    status: Weight  # "unanswered" where the data cannot tell
    text: Message  # whole sentences, the conclusion first
