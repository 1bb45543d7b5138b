"""`mmix demo --serve`: the page, with a server that runs whatever is typed or drawn in it.

`start` gathers what the page begins with, `server` decides whose requests are answered, `worker`
keeps the work in processes that can be stopped, and `jobs` is the work.
"""
