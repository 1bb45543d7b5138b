"""The page with an editor in it, which has Python run whatever is typed or drawn.

`jobs` is what Python does for the page, and `page` makes the page. They meet in one of two ways.
For `mmix demo --serve`, `start` gathers what the command named, `server` decides whose requests
are answered, and `worker` does the jobs in processes that can be stopped. For `mmix demo --site`,
`site` writes a folder in which the browser does the jobs, with Pyodide.
"""
