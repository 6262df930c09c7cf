"""Gzip from parts that were compressed apart, so that what many pages share is compressed only once."""

import re
import struct
import zlib
from collections.abc import Mapping

_HEADER = b"\x1f\x8b\x08\0\0\0\0\0\0\xff"
_LAST_BLOCK = b"\x03\0"


class Spliced:
    """A text with gaps. Each of `gaps` is what marks one in the text."""

    def __init__(self, text: bytes, gaps: tuple[bytes, ...]) -> None:
        parts = re.split(b"(%s)" % b"|".join(map(re.escape, gaps)), text) if gaps else [text]
        self._parts = [(part, None if index % 2 else _deflated(part)) for index, part in enumerate(parts)]

    def gzip(self, fillings: Mapping[bytes, bytes]) -> bytes:
        """A filling is short, and goes in uncompressed."""
        blocks, checksum, length = [], 0, 0
        for part, deflated in self._parts:
            plain = part if deflated else fillings[part]
            blocks.append(deflated or struct.pack("<BHH", 0, len(plain), len(plain) ^ 0xFFFF) + plain)
            checksum, length = zlib.crc32(plain, checksum), length + len(plain)
        return b"".join([_HEADER, *blocks, _LAST_BLOCK, struct.pack("<II", checksum, length)])


def _deflated(part: bytes) -> bytes:
    """It refers to nothing before it, and ends on a whole byte."""
    compressor = zlib.compressobj(4, wbits=-zlib.MAX_WBITS)
    return compressor.compress(part) + compressor.flush(zlib.Z_SYNC_FLUSH)
