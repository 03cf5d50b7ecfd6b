"""What stock nbgrader needs to release and grade PCF⁺ notebooks."""

c = get_config()  # type: ignore[name-defined]  # noqa: F821
c.ClearSolutions.code_stub = {"pcf": "-- YOUR CODE HERE"}
