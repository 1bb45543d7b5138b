"""`python -m mmix.native` compiles the native interpreter into the cache, ahead of any run."""

import sys

from mmix.native import library, object_cache

library.load()
if object_cache.read(library.key()) is None:
    sys.exit(f"error: {object_cache.folder()} cannot be written, or others can write there too")
print(f"The native interpreter is in {object_cache.folder()}")
