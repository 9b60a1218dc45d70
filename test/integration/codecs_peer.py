"""pyarrow's half of codecs.test.mjs: decompresses our buffers, and compresses its own."""

import json
import sys
from pathlib import Path

import pyarrow as pa


def main(folder, forms):
    for path in folder.glob("*.plain"):
        plain = path.read_bytes()
        for name, levels in forms.items():
            library = "lz4_raw" if name == "lz4" else name
            ours = path.with_suffix(f".{name}.ours").read_bytes()
            path.with_suffix(f".{name}.back").write_bytes(pa.decompress(ours, len(plain), library))
            for level in levels:
                codec = pa.Codec(library, None if level == "default" else int(level))
                path.with_suffix(f".{name}.{level}").write_bytes(codec.compress(plain))
        with pa.CompressedOutputStream(str(path.with_suffix(".stream")), "zstd") as stream:
            for start in range(0, len(plain), 50_000):
                stream.write(plain[start : start + 50_000])
                stream.flush()


if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(sys.argv[2]))
