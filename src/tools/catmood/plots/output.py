"""Writes pictures."""
import io
import os
from pathlib import Path

from matplotlib.figure import Figure

from ..errors import trying_to
from .style import house_style

# Without a date, the same data give the same file.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@house_style()
def save_figure(figure: Figure, name: str | os.PathLike[str]) -> None:
    """Renders first, so that a failure leaves an earlier picture as it was."""
    file_format = Path(name).suffix[1:].lower()
    picture = io.BytesIO()
    figure.savefig(picture, format=file_format, metadata=_METADATA.get(file_format))
    save_bytes(picture.getvalue(), name)


def save_bytes(picture: bytes, name: str | os.PathLike[str]) -> None:
    with trying_to(f"write {name}"):
        Path(name).write_bytes(picture)
