class InputError(Exception):
    """A fault in a header, an option or the toolchain. The message is all that the user sees."""
