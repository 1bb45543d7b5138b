"""Running a program as `mmix run` does: traces, profiles and the interactive prompt."""
