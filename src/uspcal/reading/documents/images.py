"""A logo or a statement's image, checked before any calculation."""

import warnings
from io import BytesIO
from pathlib import Path

from uspcal.files import read_bytes
from uspcal.findings import InputError

MOST_BYTES = 5_000_000
LONGEST_SIDE = 4_000


def read_image(path: Path, place: str) -> bytes:
    from PIL import Image

    content = read_bytes(path, place, 20 * MOST_BYTES)
    too_large = InputError.at(
        place,
        f"The image {path} is too large for the dossier.",
        f"Save it at no more than {LONGEST_SIDE:,} pixels a side and {MOST_BYTES / 1e6:.0f} MB.",
    )
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(BytesIO(content), formats=["PNG", "JPEG"]) as image,
        ):
            if len(content) <= MOST_BYTES and max(image.size) <= LONGEST_SIDE:
                image.convert("RGBA")  # decodes it all, so a cut file fails here
                return content
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        cause = f"{path} is not a PNG or JPEG image, or it is damaged."
        raise InputError.at(place, cause, "Export it again, as PNG or JPEG.") from None
    raise too_large
