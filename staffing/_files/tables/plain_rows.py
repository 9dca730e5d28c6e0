"""Lines so regular that numpy can cut their columns out, with no Python object for any one cell."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Ints

_LONGEST_CELL = 200  # bytes
_STARTS_A_VALUE = np.array([bytes([byte]).isalnum() for byte in range(256)])


@dataclass(frozen=True)
class PlainRows:
    """Rows of one width, each with something in its first cell, and none that `csv` would do more to than
    split."""

    _data: NDArray[np.uint8]
    _starts: Ints  # row × column
    _ends: Ints

    @classmethod
    def of(cls, text: str, separator: str, width: int) -> "PlainRows | None":
        """None for any other lines."""
        data = text.encode(errors="replace")
        data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
        if not data.endswith(b"\n") or any(special in data for special in b'"\r\0'):
            return None
        if len(separator.encode()) > 1 or separator == " " or width < 2:
            return None
        codes = np.frombuffer(data + bytes(_LONGEST_CELL), np.uint8)
        ends = np.flatnonzero((codes == ord(separator)) | (codes == ord("\n")))
        if len(ends) != width * data.count(b"\n") or (codes[ends[width - 1 :: width]] != ord("\n")).any():
            return None
        starts = np.append(0, ends[:-1] + 1)
        firsts = codes[starts]
        if (firsts == ord(" ")).any() or not _STARTS_A_VALUE[firsts[::width]].all():
            return None
        if (ends - starts).max() > _LONGEST_CELL:
            return None
        return cls(codes, starts.reshape(-1, width), ends.reshape(-1, width))

    def __len__(self) -> int:
        return len(self._starts)

    def joined(self, column: int) -> bytes:
        """Its cells in UTF-8, with a zero byte between them."""
        starts = self._starts[:, column]
        lengths = (self._ends[:, column] - starts).astype(np.uint8)
        widest = int(lengths.max()) + 1
        cells = np.lib.stride_tricks.sliding_window_view(self._data, widest)[starts]
        cells[np.arange(len(starts)), lengths] = 0
        if lengths.min() + 1 < widest:
            cells = cells[np.arange(widest, dtype=np.uint8) <= lengths[:, None]]
        return bytes(cells.tobytes()[:-1])

    def texts(self, column: int) -> list[str]:
        return self.joined(column).decode().split("\0")
