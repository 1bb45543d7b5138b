"""`mmix demo`: one page that replays a run.

All that the page shows is worked out here, from recordings of the real run. Its JavaScript, in
assets/, looks values up by time and puts them on the screen. A `session` answers its questions.
"""
