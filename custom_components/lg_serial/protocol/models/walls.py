"""The commands that tile a picture over several sets."""

LEAVE = [("dd", b"\x00")]


def join(columns: int, rows: int, tile: int, natural: bool) -> list[tuple[str, bytes]]:
    """Return the grid, the tile from 1 and the mode. Each needs those before it."""
    return [
        ("dd", bytes([columns << 4 | rows])),
        ("di", bytes([tile])),
        ("dj", bytes([natural])),
    ]
