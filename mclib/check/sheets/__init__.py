"""What each exercise expects. Reading on will spoil the answers.

The module `sheetNN` lists its checks, in the order of the sheet, as EXERCISES. Each is a function
that takes the student's function and returns a `Result`, and its name is the exercise's name. Most
are one call that declares the truth, the target, the rules, the likely mistakes and the advice.
"""
