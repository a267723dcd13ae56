"""Writes the little of glTF that navbake reads: triangles, names, materials and custom properties."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

FLOAT, UNSIGNED_INT = 5126, 5125


class Glb:
    def __init__(self) -> None:
        self.lists: dict[str, list[dict[str, Any]]] = {}
        self.binary = bytearray()

    def add(self, kind: str, item: dict[str, Any]) -> int:
        """Adds to a list such as "nodes", and returns the index there."""
        items = self.lists.setdefault(kind, [])
        items.append(item)
        return len(items) - 1

    def add_positions(self, positions: NDArray[np.float32]) -> int:
        bounds = {"min": positions.min(axis=0).tolist(), "max": positions.max(axis=0).tolist()}
        return self.add_accessor(positions.astype("<f4"), componentType=FLOAT, type="VEC3", **bounds)

    def add_indices(self, triangles: NDArray[np.int32]) -> int:
        return self.add_accessor(triangles.astype("<u4").ravel(), componentType=UNSIGNED_INT, type="SCALAR")

    def add_accessor(self, array: NDArray[Any], **about: Any) -> int:
        view = self.add("bufferViews", {"buffer": 0, "byteOffset": len(self.binary), "byteLength": array.nbytes})
        self.binary += array.tobytes()
        return self.add("accessors", {"bufferView": view, "count": len(array), **about})

    def write(self, path: Path, roots: list[int]) -> None:
        buffers = {"buffers": [{"byteLength": len(self.binary)}]} if self.binary else {}
        document = {"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": roots}], **self.lists, **buffers}
        text = json.dumps(document, allow_nan=False).encode()
        chunks = [(b"JSON", text + b" " * (-len(text) % 4)), (b"BIN\0", bytes(self.binary))]
        body = b"".join(struct.pack("<I", len(data)) + kind + data for kind, data in chunks if data)
        path.write_bytes(b"glTF" + struct.pack("<II", 2, 12 + len(body)) + body)
