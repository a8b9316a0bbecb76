"""`mclib grade`: from an export of submissions to a table of marks and a page for each student.

nbgrader scores the cells and holds the gradebook. `command.py` shows the steps in order.
"""


class Unreadable(Exception):
    """A submission cannot be graded. The message is the reason, for its row of the table."""
