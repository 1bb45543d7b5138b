"""Input and output. Python makes every system call; native code only uses the buffers.

system        the ten TRAPs
handles       what each handle may do, and the order in which output is passed on
channel       one open stream, with its buffers
confinement   the bounds on an untrusted program
text_mode     line ends on Windows
"""
