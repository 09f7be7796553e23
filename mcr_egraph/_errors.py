"""The two ways in which a call can fail."""


class InputError(ValueError):
    """A circuit, rule file, certificate or option is at fault. The message names file, line and cause."""


class CheckError(RuntimeError):
    """A run failed its own check, so it returned nothing. This is a bug in mcr-egraph."""


def located(source: str, line: int, cause: str) -> InputError:
    return InputError(f"{source}: line {line}: {cause}")
