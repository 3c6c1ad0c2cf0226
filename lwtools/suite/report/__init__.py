"""The pages, their templates and the sweep's plot."""
