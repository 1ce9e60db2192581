"""A model after its events.

`reading` lists the events, `watching` prepares a copy of the file in which a simulation can tell
when they fire, `running` simulates it, and `standing` puts the outcome into the model.
"""
