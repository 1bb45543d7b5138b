"""A run kept instruction by instruction, and what can be said about it afterwards.

`recording` keeps a stretch of any run, `seeking` finds a moment in a long one, and `endless` shows
that one never ends. `names`, `values` and `narration` put a recording into words. `arrays` and
`indices` find how it used its arrays. For a graph program, `graph_events` finds what it did to the
graph, and `search`, `stacks` and `components` what that amounts to. `annotate` does all of this.
Nothing here knows one algorithm from another: each module states the rules by which it reads a
run, and says less where they do not apply.
"""
