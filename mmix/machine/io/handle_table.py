"""The meaning of each word of the table that tells native code about the handles."""

HANDLES = 256

READ, WRITE, SEEK, TWO_WAY = 1, 2, 4, 8
"""The rights. After reading, a handle cannot write, or the reverse, until a TWO_WAY one seeks."""
MODES = READ, WRITE, READ | SEEK, WRITE | SEEK, READ | WRITE | SEEK | TWO_WAY
"""TextRead, TextWrite, BinaryRead, BinaryWrite and BinaryReadWrite."""
LONGEST_NAME = 4095

ROOM, OPENED, HIGHEST, FUNCTIONS = range(4)
"""How many more bytes native code may write; how many files it has opened and not closed; the
highest handle that has had a file; and the addresses of the HOST_FUNCTIONS."""
HOST_FUNCTIONS = ("statx", "open", "fstatvfs", "pread", "pwrite", "close")

RIGHTS, SOURCES, SINKS, NATIVE_FILES, INODES = range(16, 16 + 5 * HANDLES, HANDLES)
"""A word for each handle. The next three are addresses of buffers, or 0: one to read from, one to
write to, and one for a file that native code opens. The last is twice the number of the file's
inode, plus 1 if the handle writes."""
OUTPUT_INODES = INODES + HANDLES
"""The same for standard output and error, whether or not they have handles."""

# Native code's own.
EMPTY_STRINGS = OUTPUT_INODES + 2  # a hash table of 256, for those that Python has been told of
SCRATCH = EMPTY_STRINGS + 256
NAME = SCRATCH + 32
ZEROS = NAME + (LONGEST_NAME + 1) // 8
WORDS = ZEROS + 512
