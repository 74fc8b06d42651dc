"""Sentences, numbers and dates in the reader's language."""

from uspcal.language.active import active_language, languages, speaking
from uspcal.language.formats import elided, format_value
from uspcal.language.message import Message, _

__all__ = ["Message", "_", "active_language", "elided", "format_value", "languages", "speaking"]
