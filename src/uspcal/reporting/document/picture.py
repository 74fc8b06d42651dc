"""An image of the user's own."""

from dataclasses import dataclass
from io import BytesIO

from PIL import Image, ImageOps


@dataclass(frozen=True)
class Picture:
    """It is numbered with the figures if it has a caption."""

    content: bytes  # PNG or JPEG
    caption: str = ""
    number: str = ""

    def image(self) -> Image.Image:
        """Upright, and on white."""
        image = ImageOps.exif_transpose(Image.open(BytesIO(self.content)))
        if image.mode.startswith("I"):  # 16 bits of grey, which a conversion would clip to white
            image = image.point(lambda level: level / 256)
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")


def size_within(image: Image.Image, width: float, height: float) -> tuple[float, float]:
    """In seventy-seconds of an inch: at 96 pixels an inch, or smaller to fit."""
    scale = min(72 / 96, width / image.width, height / image.height)
    return image.width * scale, image.height * scale
