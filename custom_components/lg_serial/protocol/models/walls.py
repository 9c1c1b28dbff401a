"""The commands that tile a picture over several sets."""

LEAVE = [("dd", b"\x00")]


def join(columns: int, rows: int, tile: int, natural: bool) -> list[tuple[str, bytes]]:
    """Return the frames for the grid, the tile and natural mode, in the order to send.

    Tiles are counted from 1.
    """
    return [
        ("dd", bytes([columns << 4 | rows])),
        ("di", bytes([tile])),
        ("dj", bytes([natural])),
    ]
