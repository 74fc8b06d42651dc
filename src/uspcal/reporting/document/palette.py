"""The colours, which every renderer shares."""

from uspcal.reporting.document.text import Tone

Colour = tuple[float, float, float]

INK: Colour = (0.1, 0.11, 0.13)
NAVY: Colour = (0.08, 0.21, 0.37)
BLUE: Colour = (0.5, 0.64, 0.78)
GREY: Colour = (0.37, 0.4, 0.44)
RED: Colour = (0.66, 0.11, 0.11)
AMBER: Colour = (0.6, 0.37, 0.0)
RULE: Colour = (0.8, 0.82, 0.85)
MIST: Colour = (0.87, 0.9, 0.94)
WASH: Colour = (0.95, 0.96, 0.975)
WHITE: Colour = (1.0, 1.0, 1.0)

TONE_INK: dict[Tone, Colour] = {"neutral": NAVY, "warning": AMBER, "error": RED}
TONE_WASH: dict[Tone, Colour] = {"neutral": WASH, "warning": (0.995, 0.965, 0.9), "error": (0.99, 0.94, 0.935)}

# By a mark's variant. Dashes are lengths on and off, for a line about one unit thick.
COLOURS = (NAVY, GREY, RED, AMBER)
DASHES = ((), (3.5, 2), (1, 1.5), (5, 1.5, 1, 1.5))
FILLS = (NAVY, MIST, BLUE, WHITE)
